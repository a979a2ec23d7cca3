import { join } from 'node:path';
import test from 'ava';
import { compareFrames, InputError, render, renderRounds } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { scratchFolder } from '../support/command.js';
import { bitsOf, mean } from '../support/frames.js';
import { near } from '../support/near.js';
import { cornellBox, diffuseBox, overPlane, WHITE_SKY } from '../support/scenes.js';

const scene = diffuseBox({ width: 24, height: 20, aovs: ['samples'] });

test.serial('quiet pixels stop, at the same passes whatever the threads, rounds and resumes', async (t) => {
  const options = { adaptive: 0.08, spp: 100 };
  const checkpoint = join(scratchFolder(t), 'state.ckpt');
  const straight = await render(scene, { ...options, roundSpp: 100, threads: 1 });
  await render(scene, { ...options, spp: 48, roundSpp: 7, threads: 2, checkpoint });
  const resumed = await render(scene, { ...options, roundSpp: 5, threads: 1, checkpoint, resume: true });
  t.is(bitsOf(resumed), bitsOf(straight));
  t.deepEqual(
    [...new Set(straight.samples)].sort((a, b) => a - b),
    [32, 48, 64, 80, 96, 100],
  );

  const even = await render(scene, { spp: 100, threads: 1 });
  t.deepEqual(new Set(even.samples), new Set([100]));
  near(t, mean(straight) / mean(even), 1, 0.01);
});

test.serial('a render ends when every pixel is quiet', async (t) => {
  const flat = overPlane({ type: 'mirror' }, WHITE_SKY);
  const { frame, stats } = await lastValueFrom(
    renderRounds(flat, { adaptive: true, spp: 1e9, aovs: ['samples'], threads: 1 }),
  );
  t.deepEqual(new Set((await frame()).samples), new Set([32]));
  t.true(stats.spp < 200);
});

test.serial('a bad threshold, and an integrator that cannot judge a pixel, are refused', async (t) => {
  await t.throwsAsync(render(scene, { adaptive: -1 }), { instanceOf: InputError, message: /adaptive\.threshold/ });
  await t.throwsAsync(render(scene, { adaptive: true, integrator: 'light' }), {
    instanceOf: InputError,
    message: /film\.adaptive.*no estimate/,
  });
});

test.serial('the estimated noise is near the true error, fireflies included', async (t) => {
  const box = cornellBox({ width: 48, height: 48 });
  const options = { sampler: 'independent', threads: 1 };
  const noisy = await lastValueFrom(renderRounds(box, { ...options, spp: 16, noise: 1e-6 }));
  const truth = await render(box, { ...options, spp: 192, seed: 1 });
  near(t, noisy.stats.noise / Math.sqrt(compareFrames(await noisy.frame(), truth).relMse), 1, 0.3);
});
