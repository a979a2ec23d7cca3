// Splitting moves samples to the noisy pixels, and changes neither the mean nor the promise of bits.

import { join } from 'node:path';
import test from 'ava';
import { compareFrames, render, renderRounds } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { scratchFolder } from '../support/command.js';
import { bitsOf } from '../support/frames.js';
import { agrees, overRuns } from '../support/over-seeds.js';
import { rendererHere, renderHere } from '../support/render-here.js';
import { grey } from '../support/scenes.js';

/** A white pipe in a corner of the film, which has all the noise. Under a white sky, every pixel is 1. */
const pipe = (lights, integrator) => ({
  camera: { position: [0, 0, 6], target: [1.2, 1.2, 0], fov: 45 },
  film: { width: 24, height: 24, filter: { type: 'box' }, aovs: ['samples'] },
  integrator,
  shapes: [{ type: 'cylinder', radius: 0.7, capped: false, material: grey(1), transform: { rotate: [60, 0, 0] } }],
  lights,
});
const SKY = [{ type: 'environment', radiance: 1 }];
const LAMP = [{ type: 'point', position: [0, 0.1, 0.2], intensity: 1 }];

const edgeOfLamp = {
  camera: { type: 'orthographic', position: [0.5, 1, 0], target: [0.5, 0, 0], up: [0, 0, -1], width: 0.1 },
  film: { width: 1, height: 1, aovs: ['samples'] },
  shapes: [{ type: 'quad', material: grey(0), emission: { radiance: 1 } }],
};

const isPowerOfTwo = (count) => (count & (count - 1)) === 0;

test.serial('noisy pixels take more samples, and none takes fewer than it was asked to', async (t) => {
  const renderer = await rendererHere(pipe(SKY));
  t.deepEqual(new Set(renderer(16).samples), new Set([16]));
  for (const spp of [17, 50, 65]) t.is(Math.min(...renderer(spp).samples), spp);
  const { samples } = renderer(128);
  t.true(samples.every(isPowerOfTwo));
  t.true(Math.max(...samples) >= 8 * 128);
  t.deepEqual(new Set((await renderHere(pipe(SKY, { splitting: false }), { spp: 40 })).samples), new Set([40]));
});

test.serial('nothing splits where the noise is even, also on a film smaller than a block of the survey', async (t) => {
  const { samples } = await renderHere(edgeOfLamp, { spp: 128 });
  t.deepEqual([...samples], [128]);
});

test.serial('a render that does not split is surveyed only once, also across a resume', async (t) => {
  const raysOf = async (splitting, options) => {
    const rounds = renderRounds({ ...edgeOfLamp, integrator: { splitting } }, { threads: 1, ...options });
    return (await lastValueFrom(rounds)).stats.rays;
  };
  const checkpoint = join(scratchFolder(t), 'state.ckpt');
  const surveyRays = (await raysOf(true, { spp: 20, checkpoint })) - (await raysOf(false, { spp: 20 }));
  t.true(surveyRays > 0);
  t.is((await raysOf(true, { spp: 300, checkpoint, resume: true })) - (await raysOf(false, { spp: 300 })), surveyRays);
});

test.serial('a white furnace stays white, in the pixels that split too', async (t) => {
  const renderer = await rendererHere(pipe(SKY));
  const meanOfSplit = (seed) => {
    const { color, samples } = renderer(80, seed);
    const split = color.filter((_, at) => samples[Math.floor(at / 3)] > 80);
    return split.reduce((sum, value) => sum + value) / split.length;
  };
  agrees(t, overRuns(meanOfSplit, { seeds: 16 }), 1, 3e-3);
});

test.serial('where few pixels have the noise, the same rays leave less of it, within twice the cost', async (t) => {
  const [split, even] = await Promise.all(
    [true, false].map(async (splitting) => {
      const renderer = await rendererHere(pipe(SKY, { splitting }), { size: [48, 48] });
      const [a, b] = [renderer(128, 1), renderer(128, 2)];
      return { error: compareFrames(a, b).relMse, rays: a.counters.rays };
    }),
  );
  t.true(split.error * split.rays < 0.5 * even.error * even.rays);
  t.true(split.rays < 2.6 * even.rays);
});

test.serial('threads, rounds, resumes and a crop change no bit, across two surveys', async (t) => {
  const [scene, spp] = [pipe(LAMP), 70];
  const checkpoint = join(scratchFolder(t), 'state.ckpt');
  const whole = await render(scene, { spp, threads: 1 });
  await render(scene, { spp: 21, threads: 2, roundSpp: 3, checkpoint });
  t.is(bitsOf(await render(scene, { spp, threads: 2, roundSpp: 9, checkpoint, resume: true })), bitsOf(whole));
  const { color, samples } = await renderHere(scene, { spp, crop: [0, 17, 24, 1] });
  t.true(samples.some((count) => count > spp));
  t.deepEqual(color, whole.color.slice(3 * 24 * 17, 3 * 24 * 18));
});

test.serial('a crop of a film that is judged by a sample of its blocks has the bits of a larger crop', async (t) => {
  const cropped = (crop) => renderHere(pipe(SKY), { size: [240, 240], spp: 20, crop });
  const [small, large] = [await cropped([33, 161, 9, 1]), await cropped([20, 161, 40, 1])];
  t.true(small.samples.some((count) => count > 20));
  t.deepEqual(small.color, large.color.slice(3 * 13, 3 * 22));
});
