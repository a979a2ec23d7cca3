// Filling the maps, and what a render's state keeps of them.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { render, renderRounds } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { Layout } from '../../dist/runtime/layout.generated.js';
import { scratchFolder } from '../support/command.js';
import { bitsOf, mean } from '../support/frames.js';
import { renderHere } from '../support/render-here.js';
import { grey, overPlane, WHITE_SKY } from '../support/scenes.js';
import { MISPLACED_LIGHTS, STILL_LIFES } from '../transport/still-lifes.js';
import { litFromCenter, MAPPERS, room } from './scenes.js';

const statsOf = (scene, integrator, more) => renderHere({ ...scene, integrator }, { spp: 1, ...more });

test.serial('a map takes exactly the photons that are asked for, and the rest are excess', async (t) => {
  const { counters, warnings } = await statsOf(litFromCenter(0.5), { type: 'photon', photons: 20_000 });
  t.is(counters.surfacePhotons - counters.excessPhotons, 20_000);
  t.true(counters.excessPhotons < 1000);
  t.is(warnings, '');
});

test.serial('a fixed number of particles is shot, whatever they leave', async (t) => {
  const integrator = { type: 'photon', particles: 5000, photons: 10, maxDepth: 3 };
  const { stats } = await lastValueFrom(renderRounds({ ...litFromCenter(0.5), integrator }, { spp: 1, threads: 1 }));
  t.deepEqual(stats.counters, { shotParticles: 5000, surfacePhotons: 10_000 });
});

test.serial('it gives up, and says so, where photons cannot land', async (t) => {
  for (const scene of [overPlane({ type: 'mirror' }, WHITE_SKY), room(grey(0.5), [])]) {
    const { counters, warnings } = await statsOf(scene, { type: 'photon' });
    t.true(counters.shotParticles <= 2 ** 16);
    t.regex(warnings, /gave up/);
  }
});

test.serial('a room that absorbs nothing still gets few photons from each particle', async (t) => {
  const { counters } = await statsOf(litFromCenter(1), { type: 'sppm', particles: 200 });
  t.true(counters.surfacePhotons < 17 * 200);
});

test.serial('fresh maps come at the same passes, however the render is stopped and resumed', async (t) => {
  const scene = { ...litFromCenter(0.5), integrator: { type: 'photon', photons: 500 } };
  const checkpoint = join(scratchFolder(t), 'state.ckpt');
  const straight = await render(scene, { spp: 11, threads: 1 });
  await render(scene, { spp: 5, roundSpp: 3, threads: 2, checkpoint });
  t.is(bitsOf(await render(scene, { spp: 11, threads: 1, checkpoint, resume: true })), bitsOf(straight));
  t.true(mean(straight) > 0);
});

test.serial('a checkpoint holds the photon maps, and does not grow with the passes', async (t) => {
  const bytes = async (integrator, spp) => {
    const checkpoint = join(scratchFolder(t), 'state.ckpt');
    await render({ ...litFromCenter(0.5), integrator }, { spp, threads: 1, checkpoint });
    return statSync(checkpoint).size;
  };
  const photon = { type: 'photon', photons: 2000 };
  t.true((await bytes(photon, 1)) > 2000 * Layout.Photon.size * 0.5);
  for (const integrator of [photon, MAPPERS.sppm])
    t.true((await bytes(integrator, 40)) < 1.1 * (await bytes(integrator, 2)));
});

test.serial('both warn where photons and paths disagree about the medium, and only there', async (t) => {
  for (const integrator of [{ type: 'sppm' }, { type: 'photon', photons: 2000, finalGather: false }]) {
    const warns = async (scene) => /disagree/.test((await statsOf(scene, integrator, { spp: 16 })).warnings);
    for (const name of ['lamp in a fog bank', 'sun over haze']) t.true(await warns(MISPLACED_LIGHTS[name]), name);
    for (const name of ['fog bank', 'fog around the camera', 'milky glass'])
      t.false(await warns(STILL_LIFES[name]), name);
  }
});
