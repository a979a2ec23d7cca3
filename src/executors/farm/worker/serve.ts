import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { type Job as QueuedJob, UnrecoverableError, Worker } from 'bullmq';
import { isLeft } from 'fp-ts/lib/Either.js';
import { decodeValue } from '../../../domain/codec/decode.js';
import { messageOf } from '../../../domain/errors.js';
import { ThreadPool } from '../../../runtime/thread-pool.js';
import type { FarmWorker } from '../options.js';
import { farmJob as farmJobCodec, HEARTBEAT_MS, type Outcome, QUEUE, VERSION } from '../wire/protocol.js';
import { announce, connect, keepClosed, listen, optionsOf, QUEUE_OPTIONS, withTimeout } from '../wire/redis.js';
import type { WorkerSettings } from './job-runner.js';
import type { Report } from './thread.js';

/** BullMQ gives a dead worker's job to another once its lock has run out, and gives up on one that has killed four. */
const LEASES = { lockDuration: 6000, lockRenewTime: 2000, stalledInterval: 1000, maxStalledCount: 3 };
const LEAVING_SECONDS = 5;

const refusalOf = (version: string): string =>
  `the render’s kernel version is ${version} and this worker’s is ${VERSION}; install the same Lumenflow on both`;

function startRunner(settings: WorkerSettings): ThreadPool {
  return new ThreadPool(new URL('./thread.js', import.meta.url), 1, {
    workerData: settings,
    concurrentTasksPerWorker: Number.MAX_SAFE_INTEGER,
    // Waiting on an atomic would stop the thread's own connection and pools between jobs.
    useAtomics: false,
  });
}

async function runJob(runner: ThreadPool, { id: jobId, data }: QueuedJob<unknown>): Promise<Report> {
  const decoded = decodeValue(farmJobCodec, data);
  if (isLeft(decoded)) return { failure: decoded.left.message, badInput: true };
  const farmJob = decoded.right;
  if (farmJob.version !== VERSION) return { failure: refusalOf(farmJob.version), badInput: true };
  return runner
    .run<Report>({ farmJob, jobId }, 'run')
    .catch((cause) => ({ failure: messageOf(cause), badInput: false }));
}

/** Takes jobs from the farm's queue until closed, through any restarts of Redis. */
export async function serve(settings: WorkerSettings, note: (line: string) => void): Promise<FarmWorker> {
  const { address, threads } = settings;
  const name = `${hostname()}-${randomBytes(2).toString('hex')}`;
  const redis = await connect(address);
  const runner = startRunner(settings);
  const beat = (): void => void announce(redis, address, { type: 'here', worker: name, version: VERSION, threads });
  const listener = await listen(address, 'workers', (notice) => {
    if (notice.type === 'stop') runner.run(notice.batch, 'stop').catch(() => {});
    if (notice.type !== 'hello') return;
    note(notice.version === VERSION ? 'a render has begun' : `refused a render: ${refusalOf(notice.version)}`);
    beat();
  }).catch(async (error) => {
    redis.disconnect();
    await runner.close();
    throw error;
  });

  async function answer(job: QueuedJob<unknown>): Promise<Outcome> {
    const report = await runJob(runner, job);
    if ('status' in report) return { status: report.status, worker: name };
    note(`${report.badInput ? 'refused' : 'failed at'} a job: ${report.failure}`);
    throw new (report.badInput ? UnrecoverableError : Error)(`worker ${name}: ${report.failure}`);
  }
  const worker = new Worker<unknown, Outcome>(QUEUE, answer, {
    ...QUEUE_OPTIONS,
    connection: optionsOf(address),
    // One more than the threads, so that the next job is fetched while they work.
    concurrency: threads + 1,
    ...LEASES,
    drainDelay: 1,
    runRetryDelay: 1000,
    removeOnComplete: { count: 0 },
    removeOnFail: { count: 0 },
  });
  keepClosed(worker.getBackend().blockingClient, () => worker.closing !== undefined);
  worker.on('error', (error) => redis.status === 'ready' && note(`the queue says: ${messageOf(error)}`));

  let connected = true;
  const timer = setInterval(() => {
    if (connected !== (redis.status === 'ready')) {
      connected = !connected;
      note(connected ? 'Redis is back' : `lost Redis at ${address.shown}; trying again`);
    }
    beat();
  }, HEARTBEAT_MS);
  beat();
  note(`worker ${name} serves ${address.shown} with ${threads} thread${threads === 1 ? '' : 's'}, version ${VERSION}`);

  async function leave(): Promise<void> {
    clearInterval(timer);
    listener.disconnect();
    const announcement = announce(redis, address, { type: 'gone', worker: name });
    if (redis.status === 'ready') await withTimeout(LEAVING_SECONDS, Promise.all([announcement, worker.pause()]));
    await withTimeout(LEAVING_SECONDS, worker.close(true));
    redis.disconnect();
    await runner.close();
  }
  let leaving: Promise<void> | undefined;
  return { name, close: () => (leaving ??= leave()) };
}
