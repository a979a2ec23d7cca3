import test from 'ava';
import { buildBvh, decodeScene, jobOf } from 'lumenflow';
import { texture } from '../../dist/domain/scene/texture.js';
import { Layout } from '../../dist/runtime/layout.generated.js';
import { attachWorld, detachWorld } from '../../dist/stages/build-bvh/detach-world.js';
import { packView } from '../../dist/stages/build-bvh/pack-view.js';
import { updateWorld } from '../../dist/stages/build-bvh/update-world.js';
import { decoded } from '../support/probes.js';
import { pictureOf } from './pictures.js';
import { ballMesh } from './stage.js';

const ball = Object.fromEntries(Object.entries(ballMesh(8, 4)).map(([name, values]) => [name, [...values]]));
const uvs = ball.positions.filter((_, index) => index % 3 < 2);
const copy = (of, translate) => ({ type: 'instance', of, transform: { scale: 0.4, translate } });
const SCENE = {
  camera: { position: [0, 2, 4], target: [0, 0.4, 0] },
  film: { width: 12, height: 8 },
  integrator: { type: 'bdpt', maxDepth: 4 },
  media: { ink: { type: 'homogeneous', absorption: 1 } },
  materials: {
    paint: { type: 'lambert', albedo: 0.5 },
    clay: { type: 'lambert', albedo: 0.7 },
    blend: { type: 'mix', first: 'clay', second: { type: 'conductor', roughness: 0.3 }, ratio: 0.5 },
  },
  prototypes: {
    ball: [{ type: 'mesh', ...ball, uvs, material: 'paint' }],
    white: [{ type: 'cube', material: 'clay' }],
    red: [{ type: 'cube', material: { type: 'lambert', albedo: [1, 0, 0] } }],
  },
  shapes: [
    { type: 'quad', material: 'blend', transform: { scale: 5 } },
    { type: 'mesh', ...ball, uvs, material: 'paint', transform: { scale: 0.5, translate: [-1, 0.5, 0] } },
    { type: 'sphere', center: [1, 0.5, 0], radius: 0.5, material: 'paint', interior: 'ink' },
    copy('ball', [0, 0.5, 1]),
    // These two coincide, so which of them is seen shows any dependence on where their records lie.
    copy('white', [0, 1, 0]),
    copy('red', [0, 1, 0]),
  ],
  lights: [0, 1, 2].map((x) => ({ type: 'point', position: [x - 1, 3, 1], intensity: 3 })),
};

const material = (name, value) => ({ materials: { ...SCENE.materials, [name]: value } });
const checker = { type: 'checker', count: [6, 6] };
const EDITS = {
  'a textured material': material('paint', { type: 'lambert', albedo: checker }),
  'a see-through material': material('paint', { type: 'lambert', opacity: 0.5 }),
  'a material that makes caustics': material('paint', { type: 'dielectric' }),
  'a material that emits': material('paint', { type: 'lambert', emission: { radiance: checker } }),
  'a part of another material': material('clay', { type: 'lambert', albedo: [0, 0, 1] }),
  'a medium': { ...material('paint', { type: 'invisible' }), media: { ink: { type: 'homogeneous', scattering: 2 } } },
  'a light': { lights: SCENE.lights.with(1, { type: 'environment', radiance: checker }) },
  'a lamp that becomes a ball': { lights: SCENE.lights.with(1, { ...SCENE.lights[1], radius: 0.2 }) },
  'an instance': { shapes: SCENE.shapes.with(3, copy('ball', [0.5, 0.6, 1])) },
  'an instance that moves the kernel’s space': { shapes: SCENE.shapes.with(3, copy('ball', [0, 0, -90])) },
  'a mesh': { prototypes: { ...SCENE.prototypes, ball: [{ type: 'mesh', positions: ball.positions.slice(0, 117) }] } },
};

const original = await decodeScene(SCENE);
const before = pictureOf(buildBvh(original));
const edited = (edit) => decodeScene({ ...SCENE, ...edit });
const usedBytes = ({ packing: { heap } }) =>
  heap.spare.reduce((used, { start, end }) => used - (end - start), heap.memory.buffer.byteLength);

for (const [name, edit] of Object.entries(EDITS)) {
  test(`replacing ${name} gives the bits of a fresh build, and so does undoing that`, async (t) => {
    const loaded = await edited(edit);
    const expected = pictureOf(buildBvh(loaded));
    t.not(expected, before);
    const crossed = attachWorld(structuredClone(detachWorld(buildBvh(original))), original, () => {});
    for (const start of [buildBvh(original), crossed]) {
      const world = updateWorld(start, loaded);
      t.is(pictureOf(world), expected);
      t.is(pictureOf(updateWorld(world, original)), before);
    }
  });
}

test('a replacement leaves the other records where they are', async (t) => {
  const recordsOf = ({ address, packing: { heap } }) => {
    const { root: top, materials, instances, lights } = heap.read(Layout.World, address);
    const [paint, clay, red, blend] = heap.view(Uint32Array, materials, 4);
    const prototype = heap.read(Layout.Instance, instances).root;
    return { paint, clay, red, blend, top, prototype, lights };
  };
  const replacedBy = async (edit) => {
    const world = buildBvh(original);
    const [was, now] = [recordsOf(world), recordsOf(updateWorld(world, await edited(edit)))];
    return Object.keys(was).filter((name) => was[name] !== now[name]);
  };
  t.deepEqual(await replacedBy({}), []);
  t.deepEqual(await replacedBy(EDITS['a textured material']), ['paint']);
  t.deepEqual(await replacedBy(EDITS['a part of another material']), ['clay', 'blend']);
  t.deepEqual(await replacedBy(EDITS['a light']), ['lights']);
  t.deepEqual(await replacedBy(EDITS['an instance']), ['top']);
});

test('a thousand replacements, each with an image and a view of its own, leave the memory as it was', async (t) => {
  const base = await edited(material('paint', { type: 'lambert', albedo: checker }));
  const albedo = decoded(texture, { type: 'bitmap', file: 'image' });
  let world = buildBvh(base);
  const [levels, sizes] = [new Set(), new Set()];
  for (let step = 0; step < 1000; step++) {
    const { scene } = base;
    const edits = [
      { materials: { ...scene.materials, paint: { ...scene.materials.paint, albedo } } },
      { lights: scene.lights.with(0, { ...scene.lights[0], position: [step / 1000, 3, 1] }) },
      { shapes: scene.shapes.with(3, { ...scene.shapes[3], transform: { translate: [step / 1000, 1, 0] } }) },
      {},
    ];
    const image = { width: 64, height: 64, channels: 3, data: new Uint8Array(3 * 64 * 64).fill(step) };
    world = updateWorld(world, {
      ...base,
      scene: { ...scene, ...edits[step % 4] },
      bitmaps: new Map([['image', image]]),
    });
    if (step % 4 === 3) levels.add(usedBytes(world));
    packView(world, jobOf(world));
    sizes.add(world.packing.heap.memory.buffer.byteLength);
  }
  // The levels differ only by the padding that aligns the records; one image has 12 KiB.
  t.true(Math.max(...levels) - Math.min(...levels) < 1024, `${[...levels]}`);
  t.is(sizes.size, 1);
});

test('a world whose update has failed can be updated again', async (t) => {
  const world = buildBvh(original);
  const loaded = await edited(EDITS['a material that emits']);
  const broken = { ...loaded, scene: { ...loaded.scene, media: {} } };
  t.throws(() => updateWorld(world, broken), { message: 'there is no medium named "ink"' });
  t.is(pictureOf(updateWorld(world, original)), before);
});
