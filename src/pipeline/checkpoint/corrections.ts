// A correction changes the picture that a scene converges to. Samples from before and after one must never be mixed, so
// each fingerprint says of every correction whether it applied. A fingerprint that is silent on one is older than it.
import type { LoadedScene } from '../../domain/assets.js';
import { isRecord } from '../../domain/codec/codec.js';
import { walk } from '../../domain/codec/walk.js';
import { isPresented } from '../../domain/loaded-model.js';
import { scene as sceneCodec } from '../../domain/scene/scene.js';
import { usesSubsurface } from '../../domain/scene/uses-subsurface.js';
import type { Job } from '../../domain/work.js';
import { someMaterial } from '../../integrators/transport.js';
import { showsBackToBackFaces } from '../../stages/build-bvh/back-to-back.js';
import type { World } from '../../stages/build-bvh/build-bvh.js';
import { emissionHasChanged } from '../../stages/build-bvh/lights/emission-changed.js';
import { hasNoArea, refractsSmoothly } from '../../stages/build-bvh/smooth-glass.js';
import { fileUseOf } from '../../stages/decode-scene/file-uses.js';

export interface Correction {
  /** Its key in stored fingerprints, which must never change. */
  readonly key: string;
  /** For the user: a clause that says what is different now. */
  readonly reason: string;
  /** It changes how files are read, so the scene's digests differ through no act of the user. */
  readonly changesScene?: boolean;
  /** Whether it changes this picture. Undefined if only rays can tell, and there is no world to trace them in. */
  applies(loaded: LoadedScene, job: Job, world?: World): boolean | undefined;
}

const showsLight = ({ integrator }: Job): boolean => integrator.type !== 'ao' && integrator.type !== 'normals';

/** No earlier version had this material, so what it rendered of such a scene came from a glTF file. */
function usesPrincipled({ scene }: LoadedScene): boolean {
  let found = false;
  walk(sceneCodec, scene, (_, value) => {
    found ||= isRecord(value) && value.type === 'principled';
  });
  return found;
}

/** The common fields whose textures are data. Any other is taken for a colour, which at worst refuses too much. */
const DATA_FIELD = /^(map|tangents|tangentMap|tangentAngle|height|opacity|ratio|metallic|ior)$|roughness/i;

function convertsColors({ scene, bitmaps }: LoadedScene): boolean {
  if (![...bitmaps.values()].some(({ chromaticities }) => chromaticities)) return false;
  let found = false;
  walk(sceneCodec, scene, (codec, value, path) => {
    const use = fileUseOf(codec, value);
    if (use?.type !== 'bitmap' || use.channel === 'alpha' || DATA_FIELD.test(path[path.length - 1])) return;
    found ||= bitmaps.get(use.file)?.chromaticities !== undefined;
  });
  return found;
}

export const CHROMATICITIES: Correction = {
  key: 'correction:chromaticities',
  reason: 'the colours of an EXR are now converted from its chromaticities',
  changesScene: true,
  applies: (loaded, job) => showsLight(job) && convertsColors(loaded),
};

/** Format version 2 came after this correction, and before fingerprints named any. */
export const WHITTED_BALLS: Correction = {
  key: 'correction:whitted-balls',
  reason: 'a point light with a radius is now a glowing ball under whitted too',
  applies: ({ scene }, { integrator }) =>
    integrator.type === 'whitted' && scene.lights.some((light) => light.type === 'point' && light.radius > 0),
};

/** No bounce can hit a light without area, so only specular connections find it through glass. */
function connectsToDeltaLights({ scene }: LoadedScene, { integrator }: Job): boolean {
  if ((integrator.type !== 'path' && integrator.type !== 'guided') || !integrator.lightSampling) return false;
  return scene.lights.some(hasNoArea) && someMaterial(scene, refractsSmoothly);
}

export const CORRECTIONS: readonly Correction[] = [
  WHITTED_BALLS,
  CHROMATICITIES,
  {
    key: 'correction:gltf-materials',
    reason: 'glTF materials are now rendered as the specification defines them',
    changesScene: true,
    applies: usesPrincipled,
  },
  {
    key: 'correction:emission',
    reason: 'emission now follows opacity, mixes and the two faces of a sheet',
    applies: (loaded, job) => showsLight(job) && emissionHasChanged(loaded),
  },
  {
    key: 'correction:studio',
    reason: 'a model now gets a studio for its light, and a camera that fits it',
    changesScene: true,
    applies: isPresented,
  },
  {
    key: 'correction:daylight',
    reason: 'the sun and the sky are now computed from a physical atmosphere',
    changesScene: true,
    // No earlier version had this light, so what it rendered of such a scene came from an importer's own sky.
    applies: ({ scene }) => scene.lights.some(({ type }) => type === 'daylight'),
  },
  {
    key: 'correction:subsurface',
    reason: 'subsurface scattering now conserves energy, and every integrator follows it',
    applies: ({ scene }, job) => showsLight(job) && usesSubsurface(scene),
  },
  {
    key: 'correction:back-to-back',
    reason: 'of two faces back to back, the one that faces the ray now shows',
    applies: (_, job, world) => world && showsBackToBackFaces(world, job),
  },
  {
    key: 'correction:specular-connections',
    reason: 'point, spot and directional lights now shine through solid glass',
    applies: connectsToDeltaLights,
  },
];

export const APPLIED = 'applied';
/** The work is of a version that has the correction, but whether it applied was not found out. */
export const UNCHECKED = 'unchecked';

const verdictOf = (applies: boolean | undefined): string =>
  applies === undefined ? UNCHECKED : applies ? APPLIED : 'not needed';

/** The entries of a fingerprint that say which corrections apply. */
export const correctionsOf = (loaded: LoadedScene, job: Job, world?: World): Record<string, string> =>
  Object.fromEntries(CORRECTIONS.map(({ key, applies }) => [key, verdictOf(applies(loaded, job, world))]));
