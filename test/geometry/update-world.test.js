import test from 'ava';
import { buildBvh, decodeScene } from 'lumenflow';
import { Layout } from '../../dist/runtime/layout.generated.js';
import { attachWorld, detachWorld } from '../../dist/stages/build-bvh/detach-world.js';
import { updateWorld } from '../../dist/stages/build-bvh/update-world.js';
import { ball, checker, copy, edited, material, SCENE } from './edits.js';
import { pictureOf } from './pictures.js';

const EDITS = {
  'a textured material': material('paint', { type: 'lambert', albedo: checker }),
  'a see-through material': material('paint', { type: 'lambert', opacity: 0.5 }),
  'a material that makes caustics': material('paint', { type: 'dielectric' }),
  'a material that emits': material('paint', { type: 'lambert', emission: { radiance: checker } }),
  'a material whose back emits': material('paint', {
    type: 'two-faced',
    front: 'clay',
    back: { type: 'black', emission: {} },
    opacity: checker,
  }),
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

test('the lights follow an edit of an emitter’s mask, and no other edit of its material', async (t) => {
  const lamp = (fields) => edited(material('paint', { type: 'lambert', emission: {}, opacity: checker, ...fields }));
  const lightsOf = ({ address, packing }) => packing.heap.read(Layout.World, address).lights;
  const [first, repainted, recut] = await Promise.all([{}, { albedo: 0.1 }, { opacity: { type: 'disk' } }].map(lamp));
  const start = buildBvh(first);
  const lights = lightsOf(start);
  const world = updateWorld(start, repainted);
  t.is(lightsOf(world), lights);
  t.is(pictureOf(updateWorld(world, recut)), pictureOf(buildBvh(recut)));
});

test('a world whose update has failed can be updated again', async (t) => {
  const world = buildBvh(original);
  const loaded = await edited(EDITS['a material that emits']);
  const broken = { ...loaded, scene: { ...loaded.scene, media: {} } };
  t.throws(() => updateWorld(world, broken), { message: 'there is no medium named "ink"' });
  t.is(pictureOf(updateWorld(world, original)), before);
});
