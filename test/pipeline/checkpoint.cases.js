import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { InputError, render, writeImage } from 'lumenflow';
import { digest } from '../../dist/pipeline/checkpoint/fingerprint.js';
import { scratchFolder } from '../support/command.js';
import { grey, WHITE_SKY } from '../support/scenes.js';

const TRIANGLE = 'v -1 -1 -3\nv 1 -1 -3\nv 0 1 -3\nvt 0 0\nf 1/1 2/1 3/1\n';
const texel = (value) => ({ width: 1, height: 1, color: Float32Array.of(value, value, value) });

async function checkpointed(t) {
  const baseDir = scratchFolder(t);
  writeFileSync(join(baseDir, 'mesh.obj'), TRIANGLE);
  await writeImage(join(baseDir, 'paint.pfm'), texel(0.5));
  const shapes = [{ type: 'mesh', file: 'mesh.obj', material: grey({ type: 'bitmap', file: 'paint.pfm' }) }];
  const scene = { camera: {}, film: { width: 4, height: 4 }, shapes, lights: WHITE_SKY };
  const checkpoint = join(baseDir, 'state.ckpt');
  const go = (options) => render(scene, { baseDir, checkpoint, resume: true, spp: 2, threads: 1, ...options });
  await go();
  return { baseDir, checkpoint, go };
}

const rewritten = (file, change) => writeFileSync(file, change(readFileSync(file)));

const refusals = {
  'a moved vertex': [
    /meshes/,
    ({ baseDir }) => writeFileSync(join(baseDir, 'mesh.obj'), TRIANGLE.replace('0 1 -3', '0 1.001 -3')),
  ],
  'a changed texture': [/textures/, ({ baseDir }) => writeImage(join(baseDir, 'paint.pfm'), texel(0.6))],
  'another seed': [/seed/, () => ({ seed: 9 })],
  'another depth': [/integrator/, () => ({ maxDepth: 3 })],
  'another size': [/film/, () => ({ size: [5, 4] })],
  'a cut-off file': [/damaged/, ({ checkpoint }) => rewritten(checkpoint, (bytes) => bytes.subarray(0, -100))],
  'a flipped bit': [
    /damaged/,
    ({ checkpoint }) => rewritten(checkpoint, (bytes) => bytes.with(bytes.length - 99, bytes.at(-99) ^ 1)),
  ],
  'an empty file': [/not a Lumenflow checkpoint/, ({ checkpoint }) => writeFileSync(checkpoint, '')],
};

for (const [what, [message, change]] of Object.entries(refusals)) {
  test.serial(`resuming after ${what} is refused, and the file is left alone`, async (t) => {
    const setting = await checkpointed(t);
    const options = await change(setting);
    const before = readFileSync(setting.checkpoint);
    await t.throwsAsync(setting.go({ spp: 4, ...options }), { instanceOf: InputError, message });
    t.deepEqual(readFileSync(setting.checkpoint), before);
    t.false(existsSync(`${setting.checkpoint}.lock`));
  });
}

test.serial('an array is hashed once, however many checkpoints name it', (t) => {
  const known = new WeakMap();
  const array = Float32Array.of(1, 2, 3);
  const first = digest({ array }, known);
  t.is(first, digest({ array }));
  array[0] = 0;
  t.is(digest({ array }, known), first);
  t.not(digest({ array }), first);
});
