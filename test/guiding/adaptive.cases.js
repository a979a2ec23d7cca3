import { join } from 'node:path';
import test from 'ava';
import { compareFrames, InputError, render, renderRounds } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { scratchFolder } from '../support/command.js';
import { bitsOf, mean } from '../support/frames.js';
import { agrees, overRuns, overSeeds } from '../support/over-seeds.js';
import { rendererHere, renderHere } from '../support/render-here.js';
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
});

test.serial('stopping quiet pixels does not darken them, even where most of their light is rare', async (t) => {
  // Without light sampling, one path in 33 finds the sun, so a pixel's first 32 often look black and converged.
  const sun = [{ type: 'directional', direction: [0, -1, 0], angle: 10 }];
  const plane = overPlane({ type: 'lambert', albedo: 1 }, sun);
  const options = { size: [2, 1], set: { 'integrator.lightSampling': false }, aovs: ['samples'] };
  const adaptive = await rendererHere(plane, { ...options, adaptive: 0.05 });
  const counts = new Set();
  const brightness = (seed) => {
    const frame = adaptive(100, seed);
    for (const count of frame.samples) counts.add(count);
    return mean(frame);
  };
  const even = mean(await renderHere(plane, { size: [2, 1], spp: 1024 }));
  agrees(t, overRuns(brightness, { seeds: 256 }), even, 0.06);
  t.true(counts.has(32) && counts.has(100));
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
  const box = cornellBox({ width: 32, height: 32 });
  const truth = await renderHere(box, { spp: 256, seed: 1000 });
  const statistic = (frame) => frame.noise() / Math.sqrt(compareFrames(frame, truth).relMse);
  // The estimate bounds each pixel's true value, and the reference has some noise of its own.
  const ratio = await overSeeds(box, {
    sampler: 'independent',
    noise: 1e-9,
    spp: 16 * 16,
    seeds: 16,
    statistic,
    bias: 0.1,
  });
  agrees(t, ratio, 1, 0.3);
});
