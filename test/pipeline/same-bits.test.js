// Being in the table of integrators enrols one here.

import { join } from 'node:path';
import test from 'ava';
import { render } from 'lumenflow';
import { SCHEDULES } from '../../dist/integrators/table.js';
import { scratchFolder } from '../support/command.js';
import { bitsOf, mean } from '../support/frames.js';
import { renderHere } from '../support/render-here.js';
import { cornellBox, SHORT_PREPARATION } from '../support/scenes.js';

const scene = cornellBox({ width: 40, height: 24, aovs: ['albedo', 'normal', 'depth', 'variance', 'samples'] });

for (const integrator of Object.keys(SCHEDULES)) {
  test.serial(`${integrator} gives the same bits whatever the threads, rounds and resumes`, async (t) => {
    const options = { integrator, set: SHORT_PREPARATION[integrator], seed: 3 };
    const checkpoint = join(scratchFolder(t), 'state.ckpt');
    const straight = await renderHere(scene, { ...options, spp: 16 });
    await render(scene, { ...options, spp: 7, roundSpp: 3, threads: 1, checkpoint });
    const resumed = await render(scene, { ...options, spp: 16, roundSpp: 1, threads: 2, checkpoint, resume: true });
    t.true(mean(straight) > 0);
    t.is(bitsOf(resumed), bitsOf(straight));
  });
}

test.serial('more threads than tiles change no bit', async (t) => {
  t.is(bitsOf(await render(scene, { spp: 4, threads: 7 })), bitsOf(await renderHere(scene, { spp: 4 })));
});

test.serial('another seed gives other noise, and layers change no colour', async (t) => {
  const colorBits = async (options) => bitsOf({ color: (await renderHere(scene, { spp: 2, ...options })).color });
  const plain = await colorBits({ aovs: [] });
  t.is(await colorBits({}), plain);
  t.not(await colorBits({ seed: 1 }), plain);
});

test.serial('a crop is that part of the whole picture', async (t) => {
  const whole = await render(scene, { spp: 2, threads: 1 });
  const part = await render(scene, { spp: 2, threads: 1, crop: [5, 7, 20, 1] });
  t.deepEqual(part.color, whole.color.slice(3 * (7 * 40 + 5), 3 * (7 * 40 + 25)));
});
