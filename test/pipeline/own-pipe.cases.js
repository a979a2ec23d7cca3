// A pipe with a step added, dropped or moved keeps exact resume, stop rules, back-pressure and cancellation.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import { InputError, localPool, post, readImage, render } from 'lumenflow';
import {
  buildBvh,
  checkpoint,
  decodeScene,
  encodeVideo,
  frames,
  postProcess,
  reconstruct,
  rounds,
  sampleStreams,
  splat,
  trace,
  writeImages,
} from 'lumenflow/operators';
import { concatMap, filter, last, lastValueFrom, map, of, pipe, tap, toArray } from 'rxjs';
import { scratchFolder } from '../support/command.js';
import { bitsOf as allBitsOf } from '../support/frames.js';
import { cornellBox } from '../support/scenes.js';

const SCENE = cornellBox({ width: 16, height: 16 });
const bitsOf = ({ width, height, color }) => allBitsOf({ width, height, color });
const built = pipe(decodeScene(), buildBvh());
const run = (options, ...after) =>
  lastValueFrom(of(SCENE).pipe(built, rounds({ threads: 1, ...options }), ...after, toArray()));
const rendered = async (options) => bitsOf(await render(SCENE, { threads: 1, ...options }));
const inFolder = (t) =>
  (
    (folder) =>
    (name = '') =>
      join(folder, name)
  )(scratchFolder(t));

test.serial('a pipe that is stopped resumes to the bits of render, and render resumes its checkpoint', async (t) => {
  const at = inFolder(t);
  const publish = [checkpoint(at('a.ckpt')), reconstruct(), postProcess(['denoise']), writeImages([at('a.exr')])];
  await run({ stop: { spp: 3 }, publish });
  const seen = await run({ stop: { spp: 5, roundSpp: 1 }, publish });
  t.deepEqual(
    seen.map(({ stats }) => stats.spp),
    [4, 5],
  );
  t.is(bitsOf(await readImage(at('a.exr'))), await rendered({ spp: 5, post: ['denoise'] }));
  t.is(await rendered({ spp: 7, checkpoint: at('a.ckpt') }), await rendered({ spp: 7 }));
});

test.serial('no batch starts while a slow step has the round before, and a step may drop rounds', async (t) => {
  const events = [];
  const batch = pipe(
    sampleStreams(),
    tap(() => events.push('batch')),
    trace(),
    splat(),
  );
  const slow = concatMap((round) => setTimeout(20, round));
  const publish = [slow, tap(() => events.push('published')), filter(({ final }) => final)];
  t.is((await run({ stop: { rounds: 3, roundSpp: 1 }, batch, publish })).length, 1);
  t.is(events.join(' '), 'batch published batch published batch published');
});

test.serial('a step that moves before the post-processors writes the picture without them', async (t) => {
  const at = inFolder(t);
  const publish = [reconstruct(), writeImages([at('raw.exr')]), postProcess(['bloom']), writeImages([at('a.exr')])];
  const seen = await run({ stop: { spp: 2 }, publish });
  t.deepEqual(seen.at(-1).files, [at('raw.exr'), at('a.exr')]);
  t.is(bitsOf(await readImage(at('raw.exr'))), await rendered({ spp: 2 }));
  t.is(bitsOf(await readImage(at('a.exr'))), await rendered({ spp: 2, post: ['bloom'] }));
});

test.serial('steps also work after rounds', async (t) => {
  const at = inFolder(t);
  await run({ stop: { spp: 2 } }, last(), checkpoint(at('a.ckpt')), postProcess(['bloom']), writeImages([at('a.exr')]));
  t.is(bitsOf(await readImage(at('a.exr'))), await rendered({ spp: 2, post: ['bloom'] }));
  t.is(bitsOf(await post(at('a.ckpt'))), await rendered({ spp: 2 }));
});

test.serial('a checkpoint that is too late to resume does not replace the work in its file', async (t) => {
  const at = inFolder(t);
  await rendered({ spp: 4, checkpoint: at('a.ckpt') });
  const before = readFileSync(at('a.ckpt'));
  const refusal = { instanceOf: InputError, message: /only as an item of publish/ };
  await t.throwsAsync(run({ stop: { spp: 1 } }, checkpoint(at('a.ckpt'))), refusal);
  await t.throwsAsync(run({ stop: { spp: 1 }, publish: [pipe(checkpoint(at('a.ckpt')), reconstruct())] }), refusal);
  t.deepEqual([readFileSync(at('a.ckpt')), readdirSync(at())], [before, ['a.ckpt']]);
});

test.serial('a step of the user’s declares the layers that it needs', async (t) => {
  const own = Object.assign(
    map((round) => round),
    { needs: ['depth'] },
  );
  const [round] = await run({ stop: { spp: 1 }, publish: [reconstruct(), own] });
  t.deepEqual((await round.frame()).depth, (await render(SCENE, { spp: 1, threads: 1, aovs: ['depth'] })).depth);
});

test.serial('when a step fails, the sinks before it still write the last round that they had', async (t) => {
  const at = inFolder(t);
  const failing = tap(({ stats }) => {
    if (stats.spp === 3) throw new Error('no luck');
  });
  const publish = [checkpoint(at('a.ckpt')), reconstruct(), writeImages([at('a.exr')]), failing];
  await t.throwsAsync(run({ stop: { spp: 9, roundSpp: 1 }, publish }), { message: 'no luck' });
  const expected = await rendered({ spp: 3 });
  t.deepEqual([bitsOf(await post(at('a.ckpt'))), bitsOf(await readImage(at('a.exr')))], [expected, expected]);
  t.deepEqual(readdirSync(at()).sort(), ['a.ckpt', 'a.exr']);
});

test.serial('a signal saves and then fails the pipe, while until saves and completes it', async (t) => {
  const at = inFolder(t);
  const stopped = (how) => {
    const controller = new AbortController();
    const publish = [checkpoint(at(how)), tap(() => controller.abort(new Error('enough')))];
    return run({ stop: { time: 1e6 }, [how]: controller.signal, publish });
  };
  await t.throwsAsync(stopped('signal'), { message: 'enough' });
  t.true((await stopped('until')).at(-1).final);
  for (const how of ['signal', 'until']) t.is(bitsOf(await post(at(how))), await rendered({ spp: 1 }));
});

test.serial('a pipe that cannot do what it says is refused', async (t) => {
  const at = inFolder(t);
  const refused = (options, message) => t.throwsAsync(run({ stop: { spp: 1 }, ...options }), { message });
  await refused({ publish: [reconstruct(), postProcess([`save=${at('a.png')}`])] }, /only if writeImages follows/);
  await refused({ publish: [writeImages([at('a.png')])] }, /until it has been through reconstruct/);
  await refused({ publish: [writeImages([at('a.png')]), writeImages([at('a.png')])] }, /is an output already/);
  await refused(
    {
      batch: pipe(
        sampleStreams(),
        trace(),
        splat(),
        filter(() => false),
      ),
    },
    /gave no state/,
  );
  await refused({ stop: { spp: 0 } }, /stop\.spp/);
  t.false(existsSync(at('a.png')));
});

test.serial('a frame is asked for only when the encoder has taken the one before', async (t) => {
  const events = [];
  function* scenes() {
    for (const seed of [1, 2]) {
      events.push('asked');
      yield { ...SCENE, sampler: { seed } };
    }
  }
  const workers = localPool(1);
  t.teardown(() => workers.close());
  const sink = {
    open: () => events.push('open'),
    write: async (frame) => events.push(await setTimeout(20, bitsOf(frame))),
    close: (failed) => events.push(`closed, failed: ${failed}`),
  };
  await lastValueFrom(frames(scenes(), pipe(built, rounds({ stop: { spp: 2 }, workers })), [encodeVideo(sink)]));
  const [first, second] = [await rendered({ spp: 2, seed: 1 }), await rendered({ spp: 2, seed: 2 })];
  t.deepEqual(events, ['open', 'asked', first, 'asked', second, 'closed, failed: false']);
});

test.serial('the denoiser starts its threads once for all the frames of a render', async (t) => {
  const threads = [];
  const record = (worker) => threads.push(worker);
  process.on('worker', record);
  t.teardown(() => process.off('worker', record));
  const asking = concatMap((round) => round.frame().then(() => round));
  const publish = [reconstruct(), postProcess(['denoise'], { threads: 2 }), asking];
  const tall = of(cornellBox({ width: 2, height: 600 }));
  await lastValueFrom(tall.pipe(built, rounds({ stop: { rounds: 3, roundSpp: 1 }, threads: 1, publish })));
  t.deepEqual(
    threads.map(({ threadId }) => threadId),
    [-1, -1, -1],
  );
});

test.serial('a step between trace and splat decides what is added, though the adding has begun', async (t) => {
  const withDeltas = async (change) => {
    const between = map((traced) => ({ ...traced, deltas: change(traced.deltas) }));
    const [round] = await run({ stop: { spp: 1 }, batch: pipe(sampleStreams(), trace(), between, splat()) });
    return round.frame();
  };
  const emptied = await withDeltas((deltas) => deltas.map((delta) => ({ ...delta, sums: undefined })));
  t.true(emptied.color.every((value) => value === 0));
  t.is(bitsOf(await withDeltas((deltas) => [...deltas, ...deltas])), await rendered({ spp: 1 }));
});
