// Node 20 inlines no WebAssembly calls, and AssemblyScript only the tiniest. These further passes gain about 15%.
import { readFile, writeFile } from 'node:fs/promises';
import binaryen from 'assemblyscript/binaryen';
import { finishMasks, markMasks } from './features.js';
import { poolConstants } from './pool-constants.js';
import { threadJumps } from './thread-jumps.js';

/** In Binaryen's units, about one an instruction. Larger ones make functions that take V8 too long to optimise. */
const SIZES = { always: 60, leaf: 120, singleCaller: 400 };
/** Larger functions that every bounce or connection calls. They are inlined whatever their size. */
const HOT = [
  'accel/hit/describeHit',
  'accel/trace/intersect',
  'accel/traverse/visitWorld',
  'accel/traverse/visitAll',
  'accel/triangles/intersectTriangle',
  'bsdfs/albedo-table/AlbedoSlice#twoPairs',
  'bsdfs/bxdf/sampleBxdf',
  'bsdfs/principled/sampling/pmfOf',
  'cameras/camera/generateRay',
  'film/camera-ray/sampleCameraRay',
  'film/contribute/contribute',
  'film/film/addColor',
  'tasks/pixel/addToFilm',
  'integrators/bdpt/connection/borrowShadowRay',
  'integrators/bdpt/connection/traceConnection',
  'integrators/bdpt/mis/sumCameraSide',
  'integrators/bdpt/mis/sumLightSide',
  'integrators/bdpt/vertex/falloffBetween',
  'integrators/bdpt/vertex/reversePdfBefore',
  'integrators/path/state/PathState#acceptBounce',
  'integrators/path/tracer/followPath',
  'tasks/pixel/addToFilm',
  'lights/choice/chooseLight',
  'lights/emission-terms/radianceAt',
  'lights/lamp/sampleLamp',
  'lights/models/area/areaRadiance',
  'lights/models/environment/mapPosition',
  'materials/bsdf/evaluateBsdf',
  'materials/bsdf/sampleBsdf',
  'materials/bsdf/sampleToWorld',
  'materials/bsdf/shade',
  'materials/layers/descendIncident',
  'materials/layers/weightOf',
  'materials/lobe-list/borrowQuery',
  'materials/shading-frame/alignFrame',
  'records/mesh/TriangleMesh#interpolateNow',
  'sampling/sampler/draw',
  'sampling/sampler/moveToSample',
  'shapes/flat-patch/placeOnParallelogram',
  'shapes/patches/samplePatch',
  'shapes/spawn/shadowPoint',
  'transport/camera-path/CameraPath#recordBounce',
  'transport/camera-path/addDirectLight',
  'transport/camera-path/startCameraWalk',
  'transport/camera-path/addEmission',
  'transport/direct/connectToLight',
  'transport/direct/sampleDirectLight',
  'transport/scattering/evaluateScattering',
  'transport/scattering/sampleScattering',
  'transport/step/traceRay',
  'transport/visibility/passedShare',
].map((name) => `src/kernel/${name}`);
/**
 * Functions that few scenes need, and loops that must be optimised on their own. They stay calls, so that their callers are
 * small and keep their values in registers.
 */
const COLD = [
  'accel/object-split/binChunk',
  'accel/object-split/measureChunk',
  'accel/object-split/partitionChunk',
  'accel/traverse/traverseNearestFirst',
  'accel/traverse/traverseUnordered',
  'accel/traverse-moving/traverseMoving',
  'accel/volumes/describeSides',
  'cameras/motion/blendPoses',
  'cameras/motion/findCameraMedium',
  'film/contribute/sortIntoLayers',
  'film/contribute/splatLayers',
  'film/film/addSample',
  'film/light-layers/clearLayers',
  'film/pixel-sums/PixelSums#addAtNewLevels',
  'integrators/photon/runs/PhotonRun#flush',
  'integrators/photon/sort/helpToSort',
  'integrators/photon/tree/helpToBalance',
  'integrators/path/specular/connect/addSpecularConnections',
  'integrators/path/specular/connecting-path/ConnectingPath#extendChain',
  'integrators/path/specular/emission/addEmissionAfterChain',
  'lights/covered/uncoveredShare',
  'lights/lamp/movedPosition',
  'lights/models/spot/turnedAxis',
  'materials/subsurface/sampleFromLight',
  'records/mesh/TriangleMesh#interpolateKeys',
  'sampling/time/useTimeOfPixelSample',
  'shapes/motion/borrowDeformed',
  'shapes/motion/borrowMoved',
  'shapes/posed-patch/addErrorOfMotion',
  'shapes/posed-patch/borrowPosedPatch',
  'shapes/posed-patch/unevenness',
  'tasks/pixel/addCoverageAndLayers',
  'tasks/pixel/addFeaturesOf',
  'transport/log/logVertex',
  'transport/tagging/describeFirstVertex',
  'transport/tagging/extendTag',
  'transport/tagging/joinTag',
  'transport/tagging/passageAt',
].map((name) => `src/kernel/${name}`);
const FEATURES = [
  'SIMD128',
  'Atomics',
  'BulkMemory',
  'BulkMemoryOpt',
  'SignExt',
  'NontrappingFPToInt',
  'MutableGlobals',
];

function functionNames(module) {
  return Array.from(
    { length: module.getNumFunctions() },
    (_, index) => binaryen.getFunctionInfo(module.getFunctionByIndex(index)).name,
  );
}

/** Call it before any optimisation, which may inline a function and leave nothing of its name. */
export function checkNames(module) {
  const names = functionNames(module);
  const stale = [...HOT, ...COLD].filter((name) => !names.includes(name));
  if (stale.length > 0) throw new Error(`scripts/inline.js names functions that the kernel lacks: ${stale.join(', ')}`);
}

function forbidInlining(module, names) {
  for (const name of names) {
    binaryen.setPassArgument('no-inline', name);
    module.runPasses(['no-inline']);
  }
}

/** Call it before each optimisation, AssemblyScript's too, since a binary does not hold the marks. */
export function keepColdCalls(module) {
  forbidInlining(module, COLD);
}

function inlineHot(module) {
  const others = functionNames(module).filter((name) => !HOT.includes(name));
  forbidInlining(module, others);
  binaryen.setAlwaysInlineMaxSize(2 ** 16);
  module.runPasses(['inlining-optimizing']);
  binaryen.setAlwaysInlineMaxSize(SIZES.always);
}

export async function inlineFurther(file) {
  const module = binaryen.readBinary(await readFile(file));
  const features = FEATURES.reduce((all, name) => all | binaryen.Features[name], 0);
  module.setFeatures(features);
  // Function names stay, for profilers.
  binaryen.setDebugInfo(true);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(SIZES.always);
  binaryen.setFlexibleInlineMaxSize(SIZES.leaf);
  binaryen.setOneCallerInlineMaxSize(SIZES.singleCaller);
  keepColdCalls(module);
  module.runPasses(['inlining-optimizing']);
  inlineHot(module);
  module.optimize();
  const { marked, counts } = markMasks(module.emitText());
  const rewritten = binaryen.parseText(threadJumps(poolConstants(marked)));
  rewritten.setFeatures(features);
  await writeFile(file, finishMasks(rewritten.emitBinary(), counts));
  rewritten.dispose();
  module.dispose();
}
