// Work is not lost when a source is hot or fails, or when a sink fails to close.
import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import { animate, render } from 'lumenflow';
import { buildBvh, checkpoint, decodeScene, frames, rounds, writeImages } from 'lumenflow/operators';
import { concat, lastValueFrom, map, of, pipe, Subject, tap, throwError, toArray } from 'rxjs';
import { scratchFolder } from '../support/command.js';
import { cornellBox } from '../support/scenes.js';

const SCENE = { ...cornellBox({ width: 4, height: 4 }), stop: { spp: 2, roundSpp: 1 } };
const ORBIT = { orbit: true, frames: 2, threads: 1 };
const rendering = (options) => pipe(decodeScene(), buildBvh(), rounds({ threads: 1, ...options }));
const all = (stream) => lastValueFrom(stream.pipe(toArray()));
const fail = (message) => () => Promise.reject(new Error(message));

test.serial('what a subject sends right after the subscription is rendered', async (t) => {
  const file = join(scratchFolder(t), 'a.pfm');
  const scenes = new Subject();
  const results = Promise.all([all(scenes.pipe(rendering(), writeImages([file]))), all(frames(scenes, map(Boolean)))]);
  scenes.next(SCENE);
  scenes.complete();
  const [seen, framed] = await results;
  t.deepEqual([seen.at(-1)?.files, framed], [[file], [true]]);
});

test.serial('a later scene that cannot be read does not cut short the one before', async (t) => {
  const folder = scratchFolder(t);
  const seen = [];
  const publish = [checkpoint(join(folder, 'a.ckpt')), tap(({ stats }) => seen.push(stats.spp))];
  await t.throwsAsync(all(of(SCENE, join(folder, 'missing.json')).pipe(rendering({ publish }))), {
    message: /missing/,
  });
  t.deepEqual([seen, existsSync(join(folder, 'a.ckpt'))], [[1, 2], true]);
});

test.serial('a step after rounds writes the last round, even if an error comes while that waits', async (t) => {
  const [first, last] = await all(of(SCENE).pipe(rendering()));
  const file = join(scratchFolder(t), 'a.pfm');
  const failing = concat(
    of(first, last),
    throwError(() => new Error('interrupted')),
  );
  const seen = [];
  await t.throwsAsync(
    all(
      failing.pipe(
        writeImages([file]),
        tap(({ final }) => seen.push(final)),
      ),
    ),
    { message: 'interrupted' },
  );
  t.deepEqual([seen, existsSync(file)], [[false, true], true]);
});

test.serial('a stop rule that rounds does not know is refused', (t) =>
  t.throwsAsync(all(of(SCENE).pipe(rendering({ stop: { seconds: 1 } }))), { message: /stop\.seconds.*time/ }),
);

test.serial('a mistake in the options is reported without a build of the scene', async (t) => {
  const folder = scratchFolder(t);
  const neverRead = { decodeScene: (_, { signal }) => setTimeout(60_000, undefined, { signal }) };
  await t.throwsAsync(render(SCENE, { stages: neverRead, post: ['denoyse'] }), { message: /denoyse/ });
  const stages = { buildBvh: () => t.fail('the scene was built') };
  await t.throwsAsync(render(SCENE, { stages, checkpoint: folder }), { message: /cannot be written/ });
  await t.throwsAsync(render(SCENE, { stages, stats: folder }), { message: /cannot be written/ });
});

test.serial('an animation’s sink may be an event emitter', async (t) => {
  const widths = [];
  const sink = Object.assign(new EventEmitter(), { write: ({ width }) => void widths.push(width) });
  await all(animate(SCENE, { ...ORBIT, sinks: [sink] }));
  t.deepEqual(widths, [4, 4]);
});

test.serial('a sink that fails to close does not make the others discard their work', async (t) => {
  const failed = [];
  const good = { write() {}, close: (hasFailed) => void failed.push(hasFailed) };
  const sinks = [good, { write() {}, close: fail('disk full') }, good];
  await t.throwsAsync(all(animate(SCENE, { ...ORBIT, sinks })), { message: 'disk full' });
  t.deepEqual(failed, [false, false]);
});

test.serial('a video that cannot be finished after an interruption is reported', async (t) => {
  const controller = new AbortController();
  const sinks = [{ write: () => controller.abort(), close: fail('disk full') }];
  await t.throwsAsync(all(animate(SCENE, { ...ORBIT, sinks, signal: controller.signal })), { message: 'disk full' });
});

test.serial('onResume is called for each frame of an animation that resumes', async (t) => {
  const resumed = [];
  const options = {
    checkpoint: join(scratchFolder(t), 'a.ckpt'),
    resume: true,
    onResume: (_, spp) => resumed.push(spp),
  };
  await all(animate(SCENE, { ...ORBIT, ...options }));
  t.deepEqual(resumed, [0, 0]);
});
