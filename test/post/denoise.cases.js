import test from 'ava';
import { compareFrames } from '../../dist/stages/compare.js';
import { allNear } from '../support/near.js';
import { noisyScene } from './noisy-scene.js';
import { greys, recorder, run } from './support.js';

const { clean, noisy } = noisyScene(61, 47);
const gain = (frame) => compareFrames(noisy, clean).relMse / compareFrames(frame, clean).relMse;

test('it removes most of the noise and keeps the brightness', async (t) => {
  const result = await run(noisy, 'denoise');
  t.true(gain(result) > 8, `${gain(result)}`);
  // Both pictures have the same samples, so this bounds the filter's bias, and no noise.
  allNear(t, [compareFrames(result, noisy).meanRatio], [1], 0.02);
  t.true(gain(await run(noisy, 'denoise=0.2')) < gain(result) / 2);
});

test('a converged picture is left as it is', async (t) => {
  const variance = clean.color.map(() => 0);
  allNear(t, (await run({ ...noisy, ...clean, variance }, 'denoise')).color, clean.color, 1e-4);
});

test('the unit of radiance does not matter', async (t) => {
  const { color } = await run(noisy, 'denoise');
  for (const unit of [1e-6, 1e6]) {
    allNear(t, (await run(noisy, [`exposure=${unit}`, 'denoise', `exposure=${1 / unit}`])).color, color, 1e-3);
  }
});

test('it finds the noise by itself where the variance is missing or hides it', async (t) => {
  t.true(gain(await run({ ...noisy, variance: noisy.variance.map(() => 0) }, 'denoise')) > 4);
  const context = recorder();
  t.true(gain(await run({ ...clean, color: noisy.color }, 'denoise', context)) > 1.5);
  t.regex(context.warnings[0].message, /--aov albedo,normal,variance/);
});

test('what `keep` marks is not changed', async (t) => {
  const keep = new Float32Array(61 * 47).fill(1, 0, 100).fill(0.5, 100, 101);
  const [{ color }, smooth] = [await run({ ...noisy, keep }, 'denoise'), await run(noisy, 'denoise')];
  t.deepEqual(color.subarray(0, 300), noisy.color.subarray(0, 300));
  allNear(t, [color[300], color[303]], [(noisy.color[300] + smooth.color[300]) / 2, smooth.color[303]]);
});

test('NaN and infinity do not spread, and a tiny or black picture is no trouble', async (t) => {
  const damaged = Object.entries(noisy).map(([name, values], index) => [
    name,
    values.with?.(300 * index, Number.NaN).with(300 * index + 90, Infinity) ?? values,
  ]);
  t.true(gain(await run(Object.fromEntries(damaged), 'denoise')) > 4);
  for (const frame of [greys(2), greys(0, 0, 0)]) t.deepEqual(await run(frame, 'denoise'), frame);
});

test('a picture of several tiles has no seams, and the same bits on any number of threads', async (t) => {
  // The pattern repeats every 64 rows, so away from the ends the result must too.
  const [width, period] = [12, 64];
  const repeated = Object.entries(noisyScene(width, period).noisy).map(([name, values]) => [
    name,
    values.length ? Float32Array.from({ length: 10 * values.length }, (_, i) => values[i % values.length]) : values,
  ]);
  const frame = { ...Object.fromEntries(repeated), height: 10 * period };
  const { color } = await run(frame, 'denoise', recorder(1));
  t.deepEqual((await run(frame, 'denoise', recorder(2))).color, color);
  const band = (index) => color.subarray(3 * width * period * index, 3 * width * period * (index + 1));
  for (let index = 2; index < 9; index++) t.deepEqual(band(index), band(1));
});
