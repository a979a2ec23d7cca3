import test from 'ava';
import { buildBvh, decodeScene } from 'lumenflow';
import { attachWorld, detachWorld } from '../../dist/stages/build-bvh/detach-world.js';
import { cornellBox } from '../support/scenes.js';
import { pictureOf } from './pictures.js';

test('a world that is cloned as for another thread keeps its memory and its picture', async (t) => {
  const box = cornellBox({ width: 8, height: 8 });
  const media = { haze: { type: 'homogeneous', scattering: 0.3 } };
  const scene = { ...box, media, camera: { ...box.camera, medium: 'haze' }, integrator: { type: 'bdpt' } };
  const loaded = await decodeScene(scene);
  const original = buildBvh(loaded);
  const moved = attachWorld(structuredClone(detachWorld(original)), structuredClone(loaded), () => {});
  t.is(pictureOf(moved), pictureOf(buildBvh(loaded)));
  const address = moved.packing.heap.copy(Uint8Array.of(7));
  original.packing.heap.memory.grow(0);
  t.is(original.packing.heap.view(Uint8Array, address, 1)[0], 7);
});
