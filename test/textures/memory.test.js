import { join } from 'node:path';
import test from 'ava';
import { buildBvh, decodeScene, render, writeImage } from 'lumenflow';
import { framesOf } from '../animation/support.js';
import { noiseFrame } from '../images/support.js';
import { scratchFolder } from '../support/command.js';
import { bitsOf } from '../support/frames.js';
import { grey, overPlane, WHITE_SKY } from '../support/scenes.js';

const SIDE = 1024;

async function textured(t) {
  const baseDir = scratchFolder(t);
  await writeImage(join(baseDir, 'a.pfm'), noiseFrame(SIDE, SIDE));
  return {
    scene: overPlane(grey({ type: 'bitmap', file: 'a.pfm' }), WHITE_SKY),
    options: { baseDir, spp: 2, threads: 1 },
  };
}

test.serial(
  'the kernel reads the very texels that were loaded, and a second world has a copy of its own',
  async (t) => {
    const { scene, options } = await textured(t);
    const loaded = await decodeScene(scene, options);
    const [{ data }] = loaded.bitmaps.values();
    const worlds = [buildBvh(loaded), buildBvh(loaded)];
    data[0] = 123;
    const sharesTexels = ({ packing }) => packing.heap.view(Float32Array, packing.once(data), 1)[0] === 123;
    t.deepEqual(worlds.map(sharesTexels), [true, false]);
  },
);

test.serial('they outlast the worlds of an animation that is built anew for each frame', async (t) => {
  const { scene, options } = await textured(t);
  const scenes = [1, 2, 3].map((scale) => ({ ...scene, shapes: [{ ...scene.shapes[0], transform: { scale } }] }));
  const frames = await framesOf(scenes, options);
  for (const [index, each] of scenes.entries()) t.is(bitsOf(frames[index]), bitsOf(await render(each, options)));
});
