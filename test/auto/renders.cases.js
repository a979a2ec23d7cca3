import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { animate, buildBvh, chooseIntegrator, debugPixel, decodeScene, render, renderRounds } from 'lumenflow';
import { EMPTY, lastValueFrom } from 'rxjs';
import { lumenflow, scratchFolder } from '../support/command.js';
import { bitsOf, mean } from '../support/frames.js';
import { renderHere } from '../support/render-here.js';
import { CORNELL_FILE } from '../support/scenes.js';
import { MIRRORED, OPEN } from './scenes.js';

async function rendered(scene, options) {
  const choices = [];
  const round = await lastValueFrom(
    renderRounds(scene, { onIntegrator: (choice) => choices.push(choice), ...options }),
  );
  return { choices, stats: round.stats, frame: await round.frame() };
}

test('auto finds a caustic, has the bits of naming its choice, and resumes without a pilot', async (t) => {
  const checkpoint = join(scratchFolder(t), 'state.ckpt');
  const first = await rendered(MIRRORED, { spp: 16, threads: 2, checkpoint });
  const { integrator } = first.stats;
  t.deepEqual(
    first.choices.map((choice) => choice.integrator),
    [integrator],
  );
  t.deepEqual(first.stats.warnings, []);
  t.true(first.stats.pilotSeconds > 0 && first.stats.pilotSeconds < first.stats.renderSeconds);

  const resumed = await rendered(MIRRORED, { spp: 256, threads: 1, checkpoint });
  t.is(resumed.stats.pilotSeconds, 0);
  t.regex(resumed.choices[0].reason, /checkpoint/);
  t.is(bitsOf(resumed.frame), bitsOf(await renderHere(MIRRORED, { spp: 256, integrator })));
  // The standard error of the mean of 16,384 light paths is under 2%.
  t.true(Math.abs(mean(resumed.frame) / 0.5 - 1) < 0.08);

  const other = await rendered(MIRRORED, { spp: 1, threads: 1, seed: 7, size: [20, 20] });
  t.deepEqual(other.choices, first.choices);
});

test('a checkpoint of an integrator that auto never chooses is refused', async (t) => {
  const options = { spp: 1, threads: 1, checkpoint: join(scratchFolder(t), 'state.ckpt') };
  await render(OPEN, { ...options, integrator: 'normals' });
  await t.throwsAsync(render(OPEN, options), { message: /differs in the integrator/ });
});

test('the command says what it chose, and so do its statistics', async (t) => {
  const folder = scratchFolder(t);
  const flags = '--integrator auto --max-depth 2 --size 8x8 --spp 1 --threads 1 --stats stats.json -o out.png';
  const { code, stderr } = await lumenflow(['render', CORNELL_FILE, ...flags.split(' ')], folder);
  t.is(code, 0);
  t.regex(stderr, /^auto chose path, because /m);
  t.is(JSON.parse(readFileSync(join(folder, 'stats.json'))).integrator, 'path');
});

test('a very short limit on time leaves out the pilot, and the render says so', async (t) => {
  const { choices } = await rendered(MIRRORED, { time: 0.001, threads: 1 });
  t.regex(choices[0].reason, /^auto chose path, because .* too short/);
});

test('a pilot that is ended early takes the best so far, and says so', async (t) => {
  const { choices } = await rendered(MIRRORED, { until: AbortSignal.abort(), threads: 1 });
  t.regex(choices[0].reason, /^auto chose path, because .* ran out/);
});

test('a signal ends the pilot, and nothing is chosen', async (t) => {
  const stopping = new AbortController();
  const workers = {
    async executorFor() {
      stopping.abort(new Error('enough'));
      return () => EMPTY;
    },
  };
  const world = buildBvh(await decodeScene(OPEN));
  const options = { workers, signal: stopping.signal, onIntegrator: () => t.fail() };
  await t.throwsAsync(chooseIntegrator(world, undefined, options), { message: 'enough' });
});

test('a series chooses once', async (t) => {
  const [choices, used] = [[], []];
  const stats = join(scratchFolder(t), 'stats.json');
  const options = { spp: 1, threads: 1, stats, onIntegrator: ({ integrator }) => choices.push(integrator) };
  for await (const frame of animate([OPEN, MIRRORED], options)) used.push(frame.stats.integrator);
  t.deepEqual([choices, used, JSON.parse(readFileSync(stats)).integrator], [['path'], ['path', 'path'], 'path']);
});

test('debugPixel replays the chosen integrator', async (t) => {
  t.deepEqual(await debugPixel(OPEN, [1, 1], { threads: 1 }), await debugPixel(OPEN, [1, 1], { integrator: 'path' }));
});
