// Splitting at the first bounce moves rays to the noisy pixels, and changes neither the mean nor the promise of bits.

import test from 'ava';
import { compareFrames, render, renderRounds } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { bitsOf } from '../support/frames.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { grey } from '../support/scenes.js';

/** A white pipe in a corner of the film, which has all the noise. Under a white sky, every pixel is 1. */
const pipe = (lights, integrator) => ({
  camera: { position: [0, 0, 6], target: [1.2, 1.2, 0], fov: 45 },
  film: { width: 24, height: 24, filter: { type: 'box' } },
  integrator,
  shapes: [{ type: 'cylinder', radius: 0.7, capped: false, material: grey(1), transform: { rotate: [60, 0, 0] } }],
  lights,
});
const SKY = [{ type: 'environment', radiance: 1 }];
const SUN = [{ type: 'directional', direction: [0, -1, -1], angle: 15 }];
const LAMP = [{ type: 'point', position: [0, 0.1, 0.2], intensity: 1 }];

test.serial('a white furnace stays white', async (t) => {
  const [split, whole] = await Promise.all(
    [true, false].map((splitting) => renderHere(pipe(SKY, { splitting }), { spp: 128 })),
  );
  t.notDeepEqual(split.color, whole.color);
  agrees(t, await overSeeds(pipe(SKY, { splitting: true }), { spp: 16 * 128, seeds: 16 }), 1, 1e-3);
});

test.serial('where few pixels have the noise, the same rays leave less of it', async (t) => {
  const errorTimesRays = async (splitting) => {
    // Without light sampling, only bounces find the sun.
    const scene = pipe(SUN, { splitting, lightSampling: false });
    const [a, b] = await Promise.all(
      [1, 2].map((seed) => lastValueFrom(renderRounds(scene, { size: [64, 64], spp: 64, seed, threads: 1 }))),
    );
    return compareFrames(await a.frame(), await b.frame()).relMse * a.stats.rays;
  };
  t.true((await errorTimesRays(true)) < 0.8 * (await errorTimesRays(false)));
});

test.serial('threads, rounds and a crop change no bit, across the stages of the survey', async (t) => {
  const [scene, spp] = [pipe(LAMP, { splitting: true }), 260];
  const whole = await render(scene, { spp, threads: 1 });
  t.deepEqual(bitsOf(await render(scene, { spp, threads: 2, rounds: 20 })), bitsOf(whole));
  const { color } = await render(scene, { spp, threads: 1, crop: [0, 17, 24, 1] });
  t.true(color.some((value) => value > 0));
  t.deepEqual(color, whole.color.slice(3 * 24 * 17, 3 * 24 * 18));
});
