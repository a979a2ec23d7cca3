import { concatMap, defer } from 'rxjs';
import { PREFIX, QUEUE } from '../../dist/executors/farm/wire/protocol.js';
import { startRedis, startWorker } from '../support/redis.js';

export const queueKey = (name) => `${PREFIX}:${QUEUE}:${name}`;

/** Every key but the few that the queue itself keeps. */
export async function renderKeys({ client }) {
  const permanent = ['meta', 'id', 'events', 'marker', 'stalled', 'stalled-check'].map(queueKey);
  return (await client.keys('*')).filter((key) => !permanent.includes(key));
}

/** A Redis and some workers, all stopped when the test ends. */
export async function farmFor(t, workerCount, options) {
  const redis = await startRedis(options);
  t.teardown(() => redis.stop());
  const join = async () => {
    const worker = await startWorker(redis.url);
    t.teardown(() => worker.stop());
    return worker;
  };
  return { redis, join, workers: await Promise.all(Array.from({ length: workerCount }, join)) };
}

/** Stages that run `action` once, and wait for it, before the batch that follows `passes` finished passes. */
export function pausingAfter(passes, action) {
  let done = 0;
  let acted;
  const trace = (batch, executor, signal) =>
    defer(async () => {
      if (done >= passes) acted ??= Promise.resolve(action());
      done += batch.passes;
      await acted;
    }).pipe(concatMap(() => executor(batch, signal)));
  return { trace };
}
