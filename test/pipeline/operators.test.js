// Every operator meets the sources and subscribers that RxJS tests its own operators with.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import test from 'ava';
import * as lumenflow from 'lumenflow';
import * as operators from 'lumenflow/operators';
import {
  concat,
  defer,
  EMPTY,
  finalize,
  firstValueFrom,
  lastValueFrom,
  NEVER,
  of,
  Subject,
  throwError,
  toArray,
} from 'rxjs';
import { scratchFolder, until } from '../support/command.js';
import { cornellBox } from '../support/scenes.js';

const { buildBvh, checkpoint, decodeScene, encodeVideo, frames, postProcess, reconstruct } = operators;
const { rounds, sampleStreams, splat, trace, writeImages, writeStats } = operators;

const source = { ...cornellBox({ width: 4, height: 4 }), stop: { spp: 1 } };
const loaded = await lumenflow.decodeScene(source);
const world = lumenflow.buildBvh(loaded);
const workers = lumenflow.localPool(1);
const round = await lastValueFrom(of(world).pipe(rounds({ workers })));
const request = {
  job: round.job,
  state: lumenflow.EMPTY_STATE,
  maxPasses: 1,
  executor: await workers.executorFor(world, round.job),
  signal: new AbortController().signal,
  onProgress: () => {},
};
const planned = await lastValueFrom(of(request).pipe(sampleStreams()));
const traced = await lastValueFrom(of(planned).pipe(trace()));
test.after.always(() => workers.close());

const all = (stream) => lastValueFrom(stream.pipe(toArray()));
const withBadFrame = (callback) => ({ ...round, frame: async () => callback(), unprocessed: round.frame });

/**
 * For each operator: a value that it takes, and how to make it. `callback` is the function of the user's that it calls,
 * if one is given. An operator that takes none gets it inside `faulty`, a value whose fields it reads.
 */
const CASES = {
  decodeScene: { input: source, make: ({ callback }) => decodeScene({}, callback) },
  buildBvh: { input: loaded, make: ({ callback }) => buildBvh({}, callback) },
  rounds: { input: world, make: ({ callback }) => rounds({ workers, onProgress: callback }) },
  sampleStreams: { input: request, make: ({ callback }) => sampleStreams(callback) },
  trace: { input: planned, make: ({ callback }) => trace(callback) },
  splat: { input: traced, make: ({ callback }) => splat(callback) },
  checkpoint: {
    input: round,
    make: ({ at, callback }) => checkpoint(at('a.ckpt'), { resume: true, onResume: callback }),
  },
  reconstruct: { input: round, make: ({ callback }) => reconstruct(callback) },
  postProcess: { input: round, make: ({ callback }) => postProcess(callback ? [callback] : []) },
  writeImages: { input: round, make: ({ at }) => writeImages([at('a.pfm')]), faulty: withBadFrame },
  writeStats: {
    input: round,
    make: ({ at }) => writeStats(at('a.json')),
    faulty: (toJSON) => ({ ...round, stats: { ...round.stats, toJSON } }),
  },
  encodeVideo: { input: round, make: ({ callback = () => {} }) => encodeVideo({ write: callback }) },
  frames: {
    input: 1,
    make:
      ({ callback = (each) => each }) =>
      (series) =>
        frames(series, callback),
  },
};

test('every operator has a case', (t) => t.deepEqual(Object.keys(CASES).sort(), Object.keys(operators).sort()));

for (const [name, { input, make, faulty }] of Object.entries(CASES)) {
  const check = (title, run) =>
    test.serial(`${name}: ${title}`, (t) => {
      const folder = scratchFolder(t);
      const at = (file) => join(folder, file);
      return run(
        t,
        (callback) => make({ at, callback }),
        () => readdirSync(folder),
      );
    });

  check('an empty source completes, and leaves no file', async (t, operator, files) => {
    t.deepEqual(await all(EMPTY.pipe(operator())), []);
    t.deepEqual(files(), []);
  });

  check('a failing source fails it with the same error', async (t, operator, files) => {
    const error = new Error('no source');
    await t.throwsAsync(all(throwError(() => error).pipe(operator())), { is: error });
    t.deepEqual(files(), []);
  });

  check(
    'an endless source gives its values and keeps it open, until the subscriber leaves',
    async (t, operator, files) => {
      const endless = new Subject();
      const heard = [];
      const subscription = endless.pipe(operator()).subscribe({
        next: () => heard.push('value'),
        error: () => heard.push('error'),
        complete: () => heard.push('complete'),
      });
      await until(() => endless.observed);
      endless.next(input);
      await until(() => heard.length > 0);
      await setImmediate();
      t.deepEqual([heard, endless.observed], [['value'], true]);
      subscription.unsubscribe();
      await until(() => !endless.observed && !files().some((file) => file.endsWith('.lock')));
    },
  );

  check('a callback that throws fails it, and ends its subscription to the source', async (t, operator) => {
    const callback = () => {
      throw new Error('no luck');
    };
    let isSubscribed = true;
    const endless = concat(of(faulty?.(callback) ?? input), NEVER).pipe(finalize(() => (isSubscribed = false)));
    // Frames are lazy, so a post-processor runs only if one is asked for.
    const result = firstValueFrom(endless.pipe(operator(callback))).then((value) =>
      name === 'postProcess' ? value.frame() : value,
    );
    await t.throwsAsync(result, { message: /no luck/ });
    await until(() => !isSubscribed);
  });

  check('a subscriber that leaves at once hears no more, and the source is let go', async (t, operator, files) => {
    let subscribers = 0;
    let heard = 0;
    const counted = defer(() => {
      subscribers++;
      return concat(of(input), NEVER).pipe(finalize(() => subscribers--));
    });
    counted
      .pipe(operator())
      .subscribe({ next: () => heard++, complete: () => heard++ })
      .unsubscribe();
    const before = heard;
    // By the time that another subscription has run to its end, the first would have too.
    await all(EMPTY.pipe(operator()));
    // Its trial of whether the folder can be written to may still be under way.
    await until(() => subscribers === 0 && files().length === 0);
    t.is(heard, before);
  });

  check('each subscription has a state of its own', async (t, operator) => {
    const stream = of(input).pipe(
      name === 'checkpoint'
        ? (rounds) => rounds.pipe(checkpoint(join(scratchFolder(t), 'a.ckpt'), { restart: true }))
        : operator(),
    );
    t.deepEqual([(await all(stream)).length, (await all(stream)).length], [1, 1]);
  });
}
