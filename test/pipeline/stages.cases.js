import test from 'ava';
import * as lumenflow from 'lumenflow';
import { finalize, firstValueFrom, lastValueFrom, map, mergeMap, NEVER, toArray } from 'rxjs';
import { bitsOf, mean } from '../support/frames.js';
import { cornellBox } from '../support/scenes.js';

const { buildBvh, decodeScene, postProcess, reconstruct, render, renderRounds, sampleStreams, splat, trace } =
  lumenflow;
const options = { spp: 4, threads: 1 };
let plain;
test.before(async () => {
  plain = bitsOf(await render(cornellBox(), options));
});

const halved = (frame) => ({ ...frame, color: frame.color.map((value) => value / 2) });
const dimmed = (sums) => ({ ...sums, color: sums.variance });

const replacements = {
  decodeScene: (source, given) => decodeScene({ ...source, lights: [{ type: 'environment' }] }, given),
  buildBvh: (loaded) => buildBvh({ ...loaded, scene: { ...loaded.scene, shapes: loaded.scene.shapes.slice(1) } }),
  sampleStreams: (...args) => {
    const batch = sampleStreams(...args);
    return { ...batch, units: batch.units.map((unit) => ({ ...unit, firstPass: unit.firstPass + 100 })) };
  },
  trace: (...args) => trace(...args).pipe(map((delta) => ({ ...delta, sums: dimmed(delta.sums) }))),
  splat: (...args) => ({ ...splat(...args), tiles: [] }),
  reconstruct: (...args) => halved(reconstruct(...args)),
  postProcess: async (...args) => halved(await postProcess(...args)),
};

for (const [name, stage] of Object.entries(replacements)) {
  test.serial(`replacing ${name} changes the picture`, async (t) => {
    t.not(bitsOf(await render(cornellBox(), { ...options, stages: { [name]: stage } })), plain);
  });
}

test.serial('results may be cloned, shuffled and repeated', async (t) => {
  const unruly = (...args) =>
    trace(...args).pipe(
      toArray(),
      mergeMap((deltas) => structuredClone([...deltas.toReversed(), ...deltas.filter((_, index) => index % 2)])),
    );
  t.is(bitsOf(await render(cornellBox(), { ...options, stages: { trace: unruly } })), plain);
});

test.serial('a lost result is an error, not a hole in the picture', async (t) => {
  const lossy = (batch, ...rest) => trace({ ...batch, units: batch.units.slice(1) }, ...rest);
  await t.throwsAsync(render(cornellBox(), { ...options, stages: { trace: lossy } }), { message: /every work unit/ });
});

test.serial('the stages compose by hand to the same picture', async (t) => {
  const world = buildBvh(await decodeScene(cornellBox()));
  const job = lumenflow.jobOf(world);
  const pool = lumenflow.localPool(1);
  t.teardown(() => pool.close());
  const batch = sampleStreams(job, lumenflow.EMPTY_STATE, 4);
  const deltas = await lastValueFrom(trace(batch, await pool.executorFor(world, job)).pipe(toArray()));
  t.is(bitsOf(reconstruct(job, splat(job, lumenflow.EMPTY_STATE, batch, deltas))), plain);
});

test.serial('rounds come in order, and the last is final', async (t) => {
  const rounds = await lastValueFrom(
    renderRounds(cornellBox(), { rounds: 3, roundSpp: 2, threads: 1 }).pipe(toArray()),
  );
  const seen = rounds.map(({ stats, final }) => [stats.rounds, stats.spp, final]);
  t.deepEqual(seen, [
    [1, 2, false],
    [2, 4, false],
    [3, 6, true],
  ]);
  t.is(bitsOf(await rounds[1].frame()), plain);
});

test.serial('unsubscribing ends an endless render, and its trace stage', async (t) => {
  const round = await firstValueFrom(renderRounds(cornellBox(), { time: 1e6, threads: 1 }));
  t.true(mean(await round.frame()) > 0);
  await new Promise((resolve) => {
    const stuck = () => {
      setImmediate(() => subscription.unsubscribe());
      return NEVER.pipe(finalize(resolve));
    };
    const subscription = renderRounds(cornellBox(), { threads: 1, stages: { trace: stuck } }).subscribe();
  });
});

test.serial('a signal ends a render with its reason', async (t) => {
  const controller = new AbortController();
  const onProgress = () => controller.abort(new Error('enough'));
  await t.throwsAsync(render(cornellBox(), { time: 1e6, threads: 1, signal: controller.signal, onProgress }), {
    message: 'enough',
  });
  await t.throwsAsync(render(cornellBox(), { signal: controller.signal }), { message: 'enough' });
});
