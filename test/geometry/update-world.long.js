import test from 'ava';
import { buildBvh, jobOf } from 'lumenflow';
import { texture } from '../../dist/domain/scene/texture.js';
import { packView } from '../../dist/stages/build-bvh/pack-view.js';
import { updateWorld } from '../../dist/stages/build-bvh/update-world.js';
import { decoded } from '../support/probes.js';
import { checker, edited, material } from './edits.js';

const usedBytes = ({ packing: { heap } }) =>
  heap.spare.reduce((used, { start, end }) => used - (end - start), heap.memory.buffer.byteLength);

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
