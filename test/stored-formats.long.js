// The release's checkpoints of textured scenes resume to the right pictures, or are refused. Never make these files anew.

import { copyFileSync, cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { animate, compareFrames, merge, post, readImage, render } from 'lumenflow';
import { lastValueFrom, toArray } from 'rxjs';
import { scratchFolder } from './support/command.js';
import { mean } from './support/frames.js';
import { allNear } from './support/near.js';
import { agrees, estimateOf, overSeeds } from './support/over-seeds.js';

// A furnace is the same everywhere, so it would not show a texture, a light or a sum that had moved. These scenes do.
// Each checkpoint has 256 samples a pixel, and the release wrote the PFM of the same name beside it. The release's
// `path` made each converged picture, from 65,536 samples a pixel of another seed.
const TEXTURED = fileURLToPath(new URL('../fixtures/version-1-textured', import.meta.url));
const INTEGRATORS = ['path', 'bdpt', 'sppm', 'mlt'];

const optionsOf = (integrator) => {
  const set = integrator === 'mlt' ? { 'integrator.chains': 32 } : {};
  return { size: [20, 12], filter: 'box', integrator, set, threads: 1, spp: 1024 };
};

/** A copy of a stored checkpoint, once it has opened with the picture that the release made of it. */
async function opened(t, name) {
  const stored = await readImage(join(TEXTURED, `${name}.pfm`));
  const checkpoint = join(scratchFolder(t), 'copy.ckpt');
  copyFileSync(join(TEXTURED, `${name}.ckpt`), checkpoint);
  allNear(t, (await post(checkpoint)).color, stored.color, 1e-6, 'the stored picture');
  return { stored, checkpoint };
}

for (const integrator of INTEGRATORS) {
  test.serial(
    `gltf-${integrator}.ckpt opens with the same picture, and is not mixed with the corrected one`,
    async (t) => {
      const { checkpoint } = await opened(t, `gltf-${integrator}`);
      const go = (more) => render(join(TEXTURED, 'gltf.gltf'), { ...optionsOf(integrator), spp: 1, ...more });
      const message = /^(?!.*differs).*copy\.ckpt.*glTF materials are now.*--restart/;
      await t.throwsAsync(go({ checkpoint }), { name: 'InputError', message });
      t.deepEqual(readFileSync(checkpoint), readFileSync(join(TEXTURED, `gltf-${integrator}.ckpt`)));
      const newer = join(scratchFolder(t), 'newer.ckpt');
      await go({ checkpoint: newer, seed: 1 });
      await t.throwsAsync(merge([newer, checkpoint]), { name: 'InputError', message });
    },
  );
}

for (const scene of ['native.json', 'mitsuba.xml']) {
  const [stem] = scene.split('.');
  for (const integrator of INTEGRATORS) {
    test.serial(`${stem}-${integrator}.ckpt opens with the same picture, and resumes to the right one`, async (t) => {
      const { stored, checkpoint } = await opened(t, `${stem}-${integrator}`);
      const converged = await readImage(join(TEXTURED, `${stem}-converged.pfm`));
      const options = optionsOf(integrator);
      const onResume = (_, spp) => t.is(spp, 256);
      const resumed = await render(join(TEXTURED, scene), { ...options, checkpoint, resume: true, onResume });
      const [before, after] = [stored, resumed].map((frame) => compareFrames(frame, converged));
      // Four times the samples leave about a quarter of the squared error. The blur of sppm fades more slowly.
      const share = integrator === 'sppm' ? 0.8 : 0.6;
      t.true(after.relMse < share * before.relMse, `the error went from ${before.relMse} to ${after.relMse}`);
      // As many samples again, in 16 renders, show the noise of the resumed picture's mean.
      const runs = (await overSeeds(join(TEXTURED, scene), { ...options, seeds: 16 })).runs.flat();
      const shift = mean(resumed) - runs.reduce((sum, value) => sum + value) / runs.length;
      const bias = integrator === 'sppm' ? 0.003 : 0;
      agrees(
        t,
        estimateOf(
          runs.map((value) => value + shift),
          { bias },
        ),
        mean(converged),
        0.01,
      );
    });
  }
}

test.serial('the frames that the release kept of an interrupted video are resumed, and not mixed', async (t) => {
  const folder = scratchFolder(t);
  cpSync(join(TEXTURED, 'video.frames'), join(folder, 'c-0000.ckpt.frames'), { recursive: true });
  const options = { size: [20, 12], spp: 2, threads: 1, orbit: true, frames: 3, checkpoint: join(folder, 'c.ckpt') };
  const frames = (more) =>
    lastValueFrom(animate(join(TEXTURED, 'native.json'), { ...options, ...more }).pipe(toArray()));
  await t.throwsAsync(frames({ seed: 1, resume: true }), { message: /differs in the seed.*--restart/ });
  t.deepEqual(
    (await frames()).map(({ stats }) => Boolean(stats)),
    [false, false, true],
  );
  t.deepEqual(readdirSync(folder), []);
});
