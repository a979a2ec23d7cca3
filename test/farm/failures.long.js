import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Queue, QueueEvents, Worker } from 'bullmq';
import { buildBvh, decodeScene, EMPTY_STATE, farmPool, jobOf, render, renderRounds, sampleStreams } from 'lumenflow';
import { lastValueFrom, toArray } from 'rxjs';
import { PREFIX, QUEUE, VERSION } from '../../dist/executors/farm/wire/protocol.js';
import { getBytes, hasBytes, putBytes } from '../../dist/executors/farm/wire/redis.js';
import { lumenflow, scratchFolder, until } from '../support/command.js';
import { bitsOf } from '../support/frames.js';
import { needs } from '../support/needs.js';
import { freePort } from '../support/redis.js';
import { CORNELL_FILE, cornellBox } from '../support/scenes.js';
import { farmFor, pausingAfter, queueKey, renderKeys } from './support.js';

const test = needs('redis-server');
const PASSWORD = 'open/sesame';
const scene = cornellBox();
const localBits = async (spp) => bitsOf(await render(scene, { spp, threads: 1 }));
const bullOptions = ({ port }) => ({ connection: { host: '127.0.0.1', port }, prefix: PREFIX });

/** Has a worker that is only a name answer to every client. */
function pretendWorker(t, redis, version) {
  const notice = JSON.stringify({ type: 'here', worker: 'pretender', version, threads: 1 });
  const timer = setInterval(() => redis.client.publish(`${PREFIX}:0:clients`, notice).catch(() => {}), 100);
  t.teardown(() => clearInterval(timer));
}

test('Redis may restart empty, between batches or under one', async (t) => {
  const { redis, workers } = await farmFor(t, 1);
  const [{ child }] = workers;
  const restart = () => redis.stop().then(redis.start);
  let under;
  const between = pausingAfter(2, restart);
  const during = pausingAfter(4, () => {
    child.kill('SIGSTOP');
    under = until(() => redis.client.llen(queueKey('wait')))
      .then(restart)
      .then(() => child.kill('SIGCONT'));
  });
  const trace = (batch, executor, signal) => between.trace(batch, () => during.trace(batch, executor, signal));
  const rounds = await lastValueFrom(
    renderRounds(scene, { spp: 6, roundSpp: 2, farm: redis.url, stages: { trace } }).pipe(toArray()),
  );
  await under;
  t.deepEqual(
    rounds.map(({ stats }) => stats.spp),
    [2, 4, 6],
  );
  t.is(bitsOf(await rounds[2].frame()), await localBits(6));
});

test('when Redis stays away the render ends, and its finished rounds are in the checkpoint', async (t) => {
  const { redis, workers } = await farmFor(t, 1);
  const options = { spp: 8, roundSpp: 1, checkpoint: join(scratchFolder(t), 'state.ckpt'), resume: true };
  const stages = pausingAfter(5, () => redis.stop());
  await t.throwsAsync(render(scene, { ...options, farm: redis.url, farmWait: 4, stages }), {
    name: 'RenderError',
    message: /does not answer/,
  });
  const resumed = await lastValueFrom(renderRounds(scene, { ...options, threads: 1 }).pipe(toArray()));
  t.is(resumed[0].stats.spp, 6);
  t.is(bitsOf(await resumed.at(-1).frame()), await localBits(8));
  await until(() => /lost Redis/.test(workers[0].output()));
  t.is(await workers[0].stop('SIGINT'), 130);
});

test('a killed client’s keys expire, it resumes, and its password is written nowhere', async (t) => {
  const { redis, workers } = await farmFor(t, 1, { password: PASSWORD });
  const folder = scratchFolder(t);
  const flags = ['render', CORNELL_FILE, '-v', '--size', '32x32', '--round-spp', '4', '--stats', 'stats.json'];
  const run = (...more) => lumenflow([...flags, ...more], folder);
  const farmed = ['--farm', redis.url, '--checkpoint', 'state.ckpt', '--resume', '-o', 'farm.pfm'];
  const first = run(...farmed, '--spp', '1000000');
  t.teardown(() => first.child.kill('SIGKILL'));
  let progress = '';
  first.child.stderr.on('data', (chunk) => {
    progress += chunk;
  });
  await until(() => existsSync(join(folder, 'state.ckpt')) && /1 worker: \S+ [\d.]+[kM] samples\/s/.test(progress));
  first.child.kill('SIGKILL');
  await first;
  await until(async () => (await redis.client.exists(queueKey('wait'), queueKey('active'))) === 0);
  const left = await renderKeys(redis);
  t.true(left.length > 0);
  for (const key of left) t.not(await redis.client.ttl(key), -1, key);

  const spp = String(Number([...progress.matchAll(/ended at (\d+) spp/g)].at(-1)[1]) + 8);
  const [second] = await Promise.all([run(...farmed, '--spp', spp), run('--spp', spp, '-o', 'local.pfm')]);
  const read = (name) => readFileSync(join(folder, name));
  t.is(second.code, 0, second.stderr);
  t.notRegex(second.stderr, /round 1 ended/);
  t.true(read('farm.pfm').equals(read('local.pfm')));

  const refused = await run('--farm', `redis://:sesame@127.0.0.1:${redis.port}`);
  t.is(refused.code, 1);
  t.regex(refused.stderr, /WRONGPASS/);
  const written = [
    progress,
    second.stderr,
    refused.stderr,
    workers[0].output(),
    read('state.ckpt'),
    read('stats.json'),
  ];
  t.false(written.join().includes('sesame'));
});

test('with no Redis both commands say so', async (t) => {
  const farm = ['--farm', `redis://127.0.0.1:${await freePort()}`];
  for (const command of [['render', CORNELL_FILE], ['worker']]) {
    const { code, stderr } = await lumenflow([...command, ...farm], scratchFolder(t));
    t.is(code, 1);
    t.regex(stderr, /^error: cannot reach the farm at redis:\/\/127.0.0.1:\d+: .*ECONNREFUSED.*\n$/);
  }
});

test('with no worker, or one of another version, the render says so and leaves no key', async (t) => {
  const { redis } = await farmFor(t, 0);
  const warnings = [];
  const options = { farm: redis.url, onWarning: ({ message }) => warnings.push(message) };
  await t.throwsAsync(render(scene, { ...options, farmWait: 3 }), {
    message: /has no worker.*lumenflow worker --farm/,
  });
  t.regex(warnings.join(), /has no worker; waiting/);
  await t.throwsAsync(render(scene, { ...options, signal: AbortSignal.timeout(500) }), {
    name: 'TimeoutError',
    any: true,
  });
  pretendWorker(t, redis, '0.0.1+abc');
  await t.throwsAsync(render(scene, { ...options, farmWait: 2 }), { message: /pretender refuses.*0\.0\.1\+abc/ });
  t.deepEqual(await renderKeys(redis), []);
});

test('a unit that keeps failing is tried three times, and ends the render with the worker’s message', async (t) => {
  const { redis } = await farmFor(t, 0);
  const tries = new Map();
  const fail = async ({ id }) => {
    tries.set(id, (tries.get(id) ?? 0) + 1);
    throw new Error('out of cheese');
  };
  const worker = new Worker(QUEUE, fail, bullOptions(redis));
  t.teardown(() => worker.close(true));
  pretendWorker(t, redis, VERSION);
  await t.throwsAsync(render(scene, { farm: redis.url }), { name: 'RenderError', message: /out of cheese/ });
  t.is(Math.max(...tries.values()), 3);
});

test('a worker refuses bad jobs, says why, and goes on; a time limit stops it', async (t) => {
  const { redis, workers } = await farmFor(t, 1);
  const queue = new Queue(QUEUE, bullOptions(redis));
  // From the first event on, since a job may fail before the listener has begun to read.
  const events = new QueueEvents(QUEUE, { ...bullOptions(redis), lastEventId: '0-0' });
  const pool = farmPool(redis.url);
  t.teardown(() => Promise.all([queue.close(), events.close(), pool.close()]));
  // A worker removes a failed job at once, so the listener must be there first.
  const refusalOf = async (data) =>
    (await Promise.all([once(events, 'failed'), queue.add('job', data)]))[0][0].failedReason;
  const names = { render: 'a', batch: 'a', world: '0'.repeat(64), job: '0'.repeat(64) };
  t.regex(await refusalOf({ ...names, version: 'other' }), /kernel version is other and this/);
  t.regex(await refusalOf({ ...names, version: VERSION, world: 'a.json' }), /expected a SHA-256/);
  await redis.client.publish(`${PREFIX}:0:workers`, JSON.stringify({ type: 'hello', version: 'old' }));
  await until(() => /refused a render: the render’s kernel version is old/.test(workers[0].output()));

  const world = buildBvh(await decodeScene(scene));
  const executor = await pool.executorFor(world, jobOf(world));
  const [unit] = sampleStreams(jobOf(world), EMPTY_STATE, 1).units;
  const run = (changes, signal) =>
    lastValueFrom(executor({ units: [{ ...unit, ...changes }], passes: 1 }, signal).pipe(toArray()));
  await t.throwsAsync(run({ tile: { ...unit.tile, x: 17 } }), { message: /worker \S+: unit 0: its tile lies outside/ });
  t.deepEqual(await run({ passCount: 2 ** 30 }, AbortSignal.timeout(500)), []);
  t.like(await run({}), [{ index: 0, complete: true }]);
});

test('a blob of several chunks arrives whole, and one that lacks a chunk counts as missing', async (t) => {
  const { client } = (await farmFor(t, 0)).redis;
  const bytes = randomBytes(33 << 20);
  await putBytes(client, 'blob', bytes);
  t.is(await client.hget('blob', 'chunks'), '3');
  t.true(bytes.equals(await getBytes(client, 'blob')));
  t.true(await hasBytes(client, 'blob'));
  await client.hdel('blob', '1');
  t.is(await getBytes(client, 'blob'), undefined);
  t.false(await hasBytes(client, 'blob'));
});

test('a blob that was changed in Redis is refused', async (t) => {
  const { redis, join } = await farmFor(t, 0);
  const rendering = render(scene, { farm: redis.url, farmWait: 120 });
  const refused = t.throwsAsync(rendering, { name: 'RenderError', message: /blob \w+ does not match its hash/ });
  await until(() => redis.client.llen(queueKey('wait')));
  for (const key of await redis.client.keys('*:blob:*')) await redis.client.hset(key, '0', 'changed');
  await join();
  await refused;
});

test('a Redis without room says what to raise', async (t) => {
  const { redis } = await farmFor(t, 0, { flags: ['--maxmemory', 1] });
  await t.throwsAsync(render(scene, { farm: redis.url }), { name: 'RenderError', message: /raise its maxmemory/ });
});

const userWithout = (...commands) => ({ flags: ['--user', 'farm', 'on', '>secret', '~*', '&*', '+@all', ...commands] });
const urlFor = ({ port }) => `redis://farm:secret@127.0.0.1:${port}`;

test('a user who may not run INFO can render, under any eviction policy, and -q leaves nothing to read', async (t) => {
  const { redis } = await farmFor(t, 0, userWithout('-info'));
  await redis.client.config('SET', 'maxmemory-policy', 'allkeys-lru');
  const folder = scratchFolder(t);
  const worker = lumenflow(['worker', '--farm', urlFor(redis), '--threads', '1', '-q'], folder);
  t.teardown(() => worker.child.kill('SIGKILL'));
  for (const url of [urlFor(redis), redis.url]) {
    const flags = ['--size', '8x8', '--spp', '2', '--farm', url, '--farm-wait', '2m', '-q', '-o', 'a.pfm'];
    t.deepEqual(await lumenflow(['render', CORNELL_FILE, ...flags], folder), { code: 0, stdout: '', stderr: '' });
  }
  worker.child.kill('SIGTERM');
  t.deepEqual(await worker, { code: 130, stdout: '', stderr: 'interrupted\n' });
});

for (const command of ['client', 'xread', 'eval', 'subscribe']) {
  test(`a user who may not run ${command} is told so`, async (t) => {
    const { redis } = await farmFor(t, 1, userWithout(`-${command}`));
    await t.throwsAsync(render(scene, { farm: urlFor(redis) }), { name: 'RenderError', message: /NOPERM/ });
  });
}
