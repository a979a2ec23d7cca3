import test from 'ava';
import {
  buildBvh,
  decodeScene,
  EMPTY_STATE,
  InputError,
  jobOf,
  localPool,
  render,
  renderRounds,
  sampleStreams,
} from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { bitsOf } from '../support/frames.js';
import { near } from '../support/near.js';
import { cornellBox, grey, insideSphere } from '../support/scenes.js';

const lastRound = (scene, options) => lastValueFrom(renderRounds(scene, { threads: 1, ...options }));

test.serial('a timed render equals one asked for the count that it reached', async (t) => {
  const timed = await lastRound(cornellBox(), { time: 1 });
  t.is(bitsOf(await timed.frame()), bitsOf(await render(cornellBox(), { spp: timed.stats.spp })));
});

test.serial('a limit shorter than one pass gives a preview whose sampled pixels are right', async (t) => {
  // Every path takes 20,000 bounces, so a whole pass would take many minutes.
  const integrator = { maxDepth: 20_000, rouletteDepth: 20_000 };
  const film = { width: 512, height: 512, aovs: ['samples'] };
  const scene = insideSphere({ material: grey(1), emission: { radiance: 1 / 20_000 } }, { film, integrator });
  const round = await lastRound(scene, { time: 1 });
  const { color, samples } = await round.frame();
  const sampled = [...samples.keys()].filter((pixel) => samples[pixel] > 0);
  t.is(round.stats.spp, 0);
  t.true(sampled.length > 0 && sampled.length < samples.length);
  // No path is noisy, but each is a sum of 20,000 terms in 32 bits.
  for (const pixel of sampled) near(t, color[3 * pixel], 1, 0.01);
  t.regex(round.stats.warnings.join(), /preview/);
});

test.serial('a stop option replaces the scene’s rules, and the first one reached wins', async (t) => {
  const scene = { ...cornellBox({ width: 4, height: 4 }), stop: { spp: 3 } };
  const reached = async (options) => (await lastRound(scene, options)).stats;
  t.like(await reached({}), { spp: 3 });
  t.like(await reached({ rounds: 2, roundSpp: 5 }), { spp: 10, rounds: 2 });
  t.like(await reached({ rounds: 4, spp: 12 }), { spp: 12, rounds: 4 });
  t.like(await reached({ rounds: 9, roundSpp: 5, spp: 7, time: 1e4 }), { spp: 7, rounds: 2 });
  t.like(await reached({ timed: 1e-9, roundSpp: 50 }), { spp: 50, rounds: 1 });
  t.like(await reached({ preview: true, spp: 8, size: [16, 8] }), { spp: 4, width: 4, height: 2 });
  await t.throwsAsync(reached({ spp: 0 }), { instanceOf: InputError, message: /spp/ });
});

test.serial('a batch of as many tiles as the largest film has can be stopped', async (t) => {
  const world = buildBvh(await decodeScene(cornellBox()));
  const job = jobOf(world);
  const pool = localPool(1);
  t.teardown(() => pool.close());
  const [unit] = sampleStreams(job, EMPTY_STATE, 1).units;
  const units = Array.from({ length: 2 ** 16 }, (_, index) => ({ ...unit, index }));
  const controller = new AbortController();
  let done = 0;
  await (await pool.executorFor(world, job))({ units, passes: 1 }, controller.signal).forEach(() => {
    done++;
    controller.abort();
  });
  t.true(done > 0 && done < 100, `${done} units ran`);
});
