// What an update of a large scene builds is counted, and its picture is compared with that of a fresh build.
import test from 'ava';
import fc from 'fast-check';
import { buildBvh } from 'lumenflow';
import { scene as sceneCodec } from '../../dist/domain/scene/scene.js';
import { Layout } from '../../dist/runtime/layout.generated.js';
import { attachWorld, detachWorld } from '../../dist/stages/build-bvh/detach-world.js';
import { inSeries, updateWorld } from '../../dist/stages/build-bvh/update-world.js';
import { decoded } from '../support/probes.js';
import { pictureOf } from './pictures.js';
import { ballMesh } from './stage.js';

const paint = (albedo) => ({ type: 'lambert', albedo });
const GLOWING = { ...paint(0.5), emission: { radiance: 0.5 } };
/** More than all the small shapes of a scene have, and fewer than any mesh. */
const FEW_TRIANGLES = 100;

function withSlots(mesh) {
  const slots = Uint16Array.from({ length: mesh.indices.length / 3 }, (_, triangle) => triangle % 2);
  return { ...mesh, slots, uvs: mesh.positions.filter((_, index) => index % 3 < 2) };
}

const [large, small, other] = [ballMesh(64, 32), ballMesh(32, 16), ballMesh(24, 16)].map(withSlots);
const squeezed = (mesh, factor) => ({
  ...mesh,
  positions: mesh.positions.map((value, at) => (at % 3 === 0 ? value * factor : value)),
});
const at = (x, scale = 0.5, angle = 0) => ({ scale, rotate: [angle, angle, 0], translate: [x, 0.5, 0] });

const FIRST = {
  still: { type: 'mesh', file: 'large', material: paint(0.5), transform: at(0) },
  mover: { type: 'mesh', file: 'small', material: paint(0.7), transform: at(1) },
  floor: { type: 'quad', transform: { scale: 6 } },
  // These two lie in the floor and in the large mesh, so which is seen shows any dependence on the trees.
  decal: { type: 'quad', material: paint([1, 0, 0]), transform: { scale: 3 } },
  double: { type: 'mesh', file: 'large', material: paint([0, 1, 0]), transform: at(0) },
  ball: { type: 'sphere', radius: 0.2, center: [0, 0.2, 1] },
  copy: { type: 'instance', of: 'model', transform: at(-1) },
  model: { type: 'mesh', file: 'other', material: paint(0.3) },
  meshes: {},
};

function sceneWith(edit) {
  const { model, meshes, ...shapes } = { ...FIRST, ...edit };
  const scene = decoded(sceneCodec, {
    camera: { position: [0, 2, 4], target: [0, 0.4, 0] },
    film: { width: 16, height: 10, shutter: 1 },
    integrator: { maxDepth: 3 },
    prototypes: { model: [model] },
    shapes: Object.values(shapes).filter(Boolean),
    lights: [{ type: 'environment' }],
  });
  const all = new Map(Object.entries({ large, small, other, ...meshes }));
  return inSeries({ scene, meshes: all, bitmaps: new Map(), grids: new Map() });
}

const changed = (name, fields) => ({ [name]: { ...FIRST[name], ...fields } });

/** Gives the updated world, and how many triangles went into new trees. */
function countedUpdate(world, loaded) {
  const { heap } = world.packing;
  const { kernel } = heap;
  let built = 0;
  const joinBatches = (build, count) => {
    kernel.joinBatches(build, count);
    built += heap.read(Layout.TreeBuild, build).capacity;
  };
  heap.kernel = { ...kernel, joinBatches };
  const updated = updateWorld(world, loaded);
  heap.kernel = kernel;
  return [updated, built];
}

const STEPS = [1, 2, 3];
const SERIES = {
  'moving the large mesh': STEPS.map((step) => changed('still', { transform: at(0.1 * step, 0.5, 20 * step) })),
  'moving small shapes': STEPS.map((step) => ({
    ...changed('decal', { transform: { scale: step } }),
    ...changed('ball', { radius: 0.1 * step }),
  })),
  'moving a mesh so far that the kernel’s space changes': [30, 0.2, 300].map((x) =>
    changed('double', { transform: at(x) }),
  ),
  'taking a mesh away': [{ mover: undefined }, { mover: undefined, double: undefined }],
  'moving a mesh in a prototype': STEPS.map((step) => changed('model', { transform: at(0, step, 10 * step) })),
  'making an instance emit, moving it and making it dark': [
    changed('model', { material: GLOWING }),
    { ...changed('model', { material: GLOWING }), ...changed('copy', { transform: at(-1.2) }) },
    {},
  ],
  'changing the slots, the emission and the textures of a mesh': [
    changed('double', { materials: [paint(0.1), paint(0.9)] }),
    changed('double', { materials: [GLOWING, paint({ type: 'checker' })] }),
    changed('double', { material: { type: 'principled', transmission: 1, thickness: 1 } }),
  ],
  'posing a skin': STEPS.map((step) => ({ meshes: { other: squeezed(other, 1 - 0.05 * step) } })),
  'blurring a mesh that moves and a skin': STEPS.map((step) => ({
    ...changed('still', { transform: at(0.1 * step), motion: [{ time: 1, transform: at(0.2 * step, 0.5, 10) }] }),
    ...changed('model', { motion: [{ time: 1, file: 'next' }] }),
    meshes: { other: squeezed(other, 1 - 0.05 * step), next: squeezed(other, 0.95 - 0.05 * step) },
  })),
  'changing the motion of an emitter': STEPS.map((step) => ({
    ...changed('model', { material: GLOWING }),
    ...changed('copy', { motion: [{ time: 1, transform: at(-1, 0.2 * step) }] }),
  })),
};

for (const [name, edits] of Object.entries(SERIES)) {
  test(`${name} builds no mesh’s tree, and gives the bits of a fresh build`, (t) => {
    const first = sceneWith({});
    let world = attachWorld(structuredClone(detachWorld(buildBvh(first))), first, () => {});
    let previous = pictureOf(world);
    for (const loaded of edits.map(sceneWith)) {
      let built;
      [world, built] = countedUpdate(world, loaded);
      t.true(built < FEW_TRIANGLES, `${built} triangles were built`);
      const picture = pictureOf(world);
      t.is(picture, pictureOf(buildBvh(loaded)));
      t.not(picture, previous);
      previous = picture;
    }
  });
}

test('a mesh that leaves a much larger one has its own tree built once, and the larger one’s is then left alone', (t) => {
  let world = buildBvh(sceneWith({}));
  const treeOfLarge = () => world.trees.find(({ meshes }) => meshes.some(({ files }) => files[0] === 'large')).tree;
  const seen = STEPS.map((step) => {
    let built;
    [world, built] = countedUpdate(world, sceneWith(changed('mover', { transform: at(1, 0.5, step) })));
    return { built, address: treeOfLarge().address };
  });
  const { address } = seen[0];
  t.deepEqual(
    seen,
    [small.indices.length / 3, 0, 0].map((built) => ({ built, address })),
  );
});

test('a tree is built anew when its mesh has deformed too much for it', (t) => {
  const scrambled = other.positions.map((_, index) => Math.sin(index * index));
  const [, built] = countedUpdate(
    buildBvh(sceneWith({})),
    sceneWith({ meshes: { other: { ...other, positions: scrambled } } }),
  );
  t.is(built, other.indices.length / 3);
});

test('triangles that had no area are found once they have one', (t) => {
  const half = {
    ...other,
    positions: other.positions.map((value, index) => (index % 3 === 2 && value > 0.9 ? Number.NaN : value)),
  };
  const world = buildBvh(sceneWith({ meshes: { other: half } }));
  t.is(pictureOf(updateWorld(world, sceneWith({}))), pictureOf(buildBvh(sceneWith({}))));
});

test('any run of edits ends with the bits of a fresh build', (t) => {
  const edit = fc.constantFrom(...Object.values(SERIES).flat(), changed('mover', { transform: at(0) }), {
    floor: undefined,
  });
  const scene = fc.array(edit, { maxLength: 3 }).map((edits) => ({
    ...Object.assign({}, ...edits),
    meshes: Object.assign({}, ...edits.map(({ meshes }) => meshes)),
  }));
  const property = fc.property(fc.array(scene, { minLength: 2, maxLength: 5 }), (scenes) => {
    const [first, ...rest] = scenes.map(sceneWith);
    return (
      pictureOf(rest.reduce((world, loaded) => updateWorld(world, loaded), buildBvh(first))) ===
      pictureOf(buildBvh(rest.at(-1)))
    );
  });
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 8 }));
});

test('refitted trees are freed', (t) => {
  const scenes = ['moving the large mesh', 'blurring a mesh that moves and a skin']
    .flatMap((name) => SERIES[name])
    .map(sceneWith);
  let world = buildBvh(scenes[0]);
  const levels = Array.from({ length: 6 }, () => {
    for (const loaded of scenes) world = updateWorld(world, loaded);
    const { spare, memory } = world.packing.heap;
    return spare.reduce((used, { start, end }) => used - (end - start), memory.buffer.byteLength);
  });
  // The levels differ only by padding; the smallest of these trees has 40 KiB.
  t.true(Math.abs(levels[5] - levels[1]) < 4096, `${levels}`);
});
