// Checkpoints of version 2 must open in every later release. Never make these files anew.
// Each is of fixtures/version-1-textured/native.json at 64 samples a pixel, and the PFM of the same name is its picture.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { compareFrames, post, readImage, render } from 'lumenflow';
import { scratchFolder } from './support/command.js';
import { allNear } from './support/near.js';

const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
const CHAINS = { 'integrator.chains': 16, 'integrator.startupSamples': 4096 };
/** One for each kind of thing that a state can hold: features, splats, a guiding field, photons and both kinds of chain. */
const SETTINGS = {
  path: { aovs: ['albedo'] },
  bdpt: {},
  guided: {},
  sppm: {},
  pssmlt: { set: CHAINS },
  mlt: { set: CHAINS },
};

for (const [integrator, settings] of Object.entries(SETTINGS)) {
  test.serial(`${integrator}.ckpt opens with the same picture, and resumes towards the right one`, async (t) => {
    const checkpoint = join(scratchFolder(t), 'copy.ckpt');
    copyFileSync(fixture(`version-2/${integrator}.ckpt`), checkpoint);
    const stored = await readImage(fixture(`version-2/${integrator}.pfm`));
    allNear(t, (await post(checkpoint)).color, stored.color, 1e-6, 'the stored picture');

    const options = { ...settings, size: [20, 12], filter: 'box', integrator, threads: 1, spp: 512 };
    const onResume = (_, spp) => t.is(spp, 64);
    const resumed = await render(fixture('version-1-textured/native.json'), { ...options, checkpoint, onResume });
    const converged = await readImage(fixture('version-1-textured/native-converged.pfm'));
    const [before, after] = [stored, resumed].map((frame) => compareFrames(frame, converged).relMse);
    // Eight times the samples leave about an eighth of the squared error, or a quarter with the blur of sppm.
    t.true(after < 0.5 * before, `the error went from ${before} to ${after}`);
  });
}

test.serial('path.ckpt resumes without splitting too, as it was made', async (t) => {
  const checkpoint = join(scratchFolder(t), 'copy.ckpt');
  copyFileSync(fixture('version-2/path.ckpt'), checkpoint);
  const set = { 'integrator.splitting': false };
  const options = { size: [20, 12], filter: 'box', integrator: 'path', threads: 1, spp: 100, aovs: ['samples'], set };
  const onResume = (_, spp) => t.is(spp, 64);
  const { samples } = await render(fixture('version-1-textured/native.json'), { ...options, checkpoint, onResume });
  t.deepEqual(new Set(samples), new Set([100]));
});
