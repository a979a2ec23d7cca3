import { Queue, QueueEvents } from 'bullmq';
import type { Redis } from 'ioredis';
import {
  defer,
  EMPTY,
  finalize,
  fromEvent,
  mergeMap,
  NEVER,
  type Observable,
  of,
  retry,
  takeUntil,
  tap,
  throwError,
} from 'rxjs';
import { messageOf, RenderError, withoutRepeats } from '../../../domain/errors.js';
import { pixelCount } from '../../../domain/tiles.js';
import type { Batch, Delta, Job, WorkUnit } from '../../../domain/work.js';
import { secondsSince } from '../../../runtime/clock.js';
import type { World } from '../../../stages/build-bvh/build-bvh.js';
import { packView } from '../../../stages/build-bvh/pack-view.js';
import type { Executor, WorkerRate } from '../../executor.js';
import type { FarmAddress } from '../address.js';
import type { FarmOptions } from '../options.js';
import { type FarmJob, HEARTBEAT_MS, type Outcome, PREFIX, QUEUE, VERSION } from '../wire/protocol.js';
import {
  announce,
  connect,
  isDenied,
  keepClosed,
  listen,
  optionsOf,
  QUEUE_OPTIONS,
  withTimeout,
} from '../wire/redis.js';
import { manifestOf } from '../wire/scene.js';
import { BlobStore } from './blob-store.js';
import { type Connection, type Delivery, Dispatch, KeysLost } from './dispatch.js';
import { JobSizer } from './job-sizer.js';
import { WorkerRegistry } from './worker-registry.js';

const RENEWAL_BEATS = 30;
/** Times that a batch is sent again with no result in between. */
const RESENDS = 5;
const CLOSE_SECONDS = 3;

/** The blobs that a batch's jobs name. */
type Names = Pick<FarmJob, 'world' | 'job' | 'shared'>;

const aborts = (signal?: AbortSignal): Observable<unknown> =>
  defer(() => (signal?.aborted ? of(true) : signal ? fromEvent(signal, 'abort') : NEVER));

/** One render's side of a farm. The state stays here, so that Redis holds nothing that cannot be sent again. */
export class FarmClient {
  private readonly connection: Connection;
  private readonly events: QueueEvents<Outcome>;
  private readonly blobs: BlobStore;
  private readonly dispatches = new Set<Dispatch>();
  private readonly withdrawals = new Set<Promise<unknown>>();
  private readonly timer = setInterval(() => this.beat(), HEARTBEAT_MS);
  private beats = 0;
  private batches = 0;
  private checking = false;
  /** Why no event will come, if Redis has said so. */
  private denial?: Error;
  private loadedWorld: string | undefined;

  static async open(address: FarmAddress, options: FarmOptions): Promise<FarmClient> {
    const workers = new WorkerRegistry(address.shown, withoutRepeats(options.onWarning), options.farmWait);
    const redis = await connect(address);
    try {
      // Events are read from the newest on, so that none is missed while their connection is being made.
      const [newest] = await redis.xrevrange(`${PREFIX}:${QUEUE}:events`, '+', '-', 'COUNT', 1);
      const listener = await listen(address, 'clients', (notice) => workers.onNotice(notice));
      await announce(redis, address, { type: 'hello', version: VERSION });
      return new FarmClient(address, redis, listener, workers, newest?.[0] ?? '0-0', options.signal);
    } catch (cause) {
      redis.disconnect();
      throw new RenderError(messageOf(cause));
    }
  }

  private constructor(
    address: FarmAddress,
    redis: Redis,
    private readonly listener: Redis,
    private readonly workers: WorkerRegistry,
    lastEventId: string,
    private readonly signal?: AbortSignal,
  ) {
    this.connection = {
      address,
      redis,
      queue: new Queue<FarmJob, Outcome>(QUEUE, { ...QUEUE_OPTIONS, connection: redis }),
    };
    this.blobs = new BlobStore(redis);
    this.events = new QueueEvents<Outcome>(QUEUE, { ...QUEUE_OPTIONS, connection: optionsOf(address), lastEventId });
    keepClosed(this.events.getBackend().client, () => this.events.closing !== undefined);
    // A lost connection is reported by the registry of workers, and a failed command by its caller.
    this.connection.queue.on('error', () => {});
    this.events.on('error', (error) => {
      if (isDenied(error)) this.denial = error;
    });
    this.events.on('completed', ({ jobId, returnvalue }) => {
      for (const each of this.dispatches) each.completed(jobId, returnvalue).catch(this.failing(each));
    });
    this.events.on('failed', ({ jobId, failedReason }) => {
      for (const each of this.dispatches) each.failed(jobId, failedReason);
    });
  }

  async executorFor(world: World, job: Job): Promise<Executor> {
    // The workers do the same; here it brings the job's errors and warnings to the user.
    packView(world, job);
    const assets: object[] = [];
    const manifest = manifestOf(world.loaded, (asset) => {
      assets.push(asset);
      return this.blobs.add(asset);
    });
    const register = (shared?: Batch['shared']): Names => {
      const names = {
        world: this.blobs.add(manifest),
        job: this.blobs.add(job),
        shared: shared && this.blobs.add(shared instanceof Uint8Array ? shared : Buffer.concat(shared)),
      };
      const needed = new Set([...assets.map((asset) => this.blobs.add(asset)), ...Object.values(names)]);
      if (this.dispatches.size === 0) this.blobs.keepOnly(needed).catch(() => {});
      return names;
    };
    await this.warmUp(job, register());
    this.workers.resetRates();
    const sizer = new JobSizer();
    return (batch, signal) =>
      defer(() => this.run(job, batch, register(batch.shared), sizer)).pipe(takeUntil(aborts(signal)));
  }

  rates(): WorkerRate[] {
    return this.workers.rates();
  }

  async close(): Promise<void> {
    const { redis, queue } = this.connection;
    clearInterval(this.timer);
    for (const each of this.dispatches) each.fail(new RenderError('the farm was closed'));
    const cleanup = Promise.all(this.withdrawals).then(() => this.blobs.keepOnly(new Set()));
    await withTimeout(redis.status === 'ready' ? CLOSE_SECONDS : 0, cleanup);
    await withTimeout(CLOSE_SECONDS, Promise.all([this.events.close(), queue.close()]));
    redis.disconnect();
    this.listener.disconnect();
  }

  /** Jobs without units, as many as the workers take at once, have them build a new world before the clock starts. */
  private async warmUp(job: Job, names: Names): Promise<void> {
    if (names.world === this.loadedWorld) return;
    const empties = (): WorkUnit[][] =>
      Array.from({ length: Math.max(1, this.workers.threads() + this.workers.size) }, () => []);
    await this.deliver(job, names, empties)
      .pipe(takeUntil(aborts(this.signal)))
      .forEach(() => {});
    this.loadedWorld = names.world;
  }

  private run(job: Job, { units, passes }: Batch, names: Names, sizer: JobSizer): Observable<Delta> {
    const started = performance.now();
    const left = new Map(units.map((unit) => [unit.index, unit]));
    return this.deliver(job, names, () => sizer.jobsOf([...left.values()], this.workers.threads())).pipe(
      mergeMap(({ worker, deltas }) => {
        for (const { index } of deltas) left.delete(index);
        this.workers.credit(worker, (passes * pixelCount(job.film) * deltas.length) / units.length);
        return deltas;
      }),
      tap({ complete: () => sizer.record(units, secondsSince(started) * this.workers.threads()) }),
    );
  }

  /** Dispatches `farmJobs()`, and does so afresh whenever Redis has lost some of them. */
  private deliver(job: Job, names: Names, farmJobs: () => WorkUnit[][]): Observable<Delivery> {
    let attempts = 0;
    return defer(() => this.dispatch(job, names, farmJobs(), attempts++ > 0)).pipe(
      retry({
        resetOnSuccess: true,
        delay: (error, count) => {
          if (!(error instanceof KeysLost)) return throwError(() => error);
          const message = `Redis at ${this.connection.address.shown} keeps losing this render’s keys; is it short of memory?`;
          return count <= RESENDS ? of(true) : throwError(() => new RenderError(message));
        },
      }),
    );
  }

  private dispatch(job: Job, names: Names, farmJobs: readonly WorkUnit[][], again: boolean): Observable<Delivery> {
    if (farmJobs.length === 0) return EMPTY;
    const { render } = this.blobs;
    const farmJob = { version: VERSION, render, batch: `${render}-${this.batches++}`, ...names };
    const dispatch = new Dispatch(this.connection, job, farmJob, farmJobs);
    this.dispatches.add(dispatch);
    const sending = this.blobs
      .upload(again)
      .then(() => dispatch.send())
      .catch(this.failing(dispatch));
    return dispatch.deliveries.pipe(
      finalize(() => {
        this.dispatches.delete(dispatch);
        const withdrawal: Promise<unknown> = dispatch
          .withdraw(sending)
          .catch(() => {})
          .then(() => this.withdrawals.delete(withdrawal));
        this.withdrawals.add(withdrawal);
      }),
    );
  }

  /** Only the message is passed on: Redis's errors also hold their command's arguments. */
  private failing(dispatch: Dispatch): (cause: unknown) => void {
    return (cause) => {
      const message = messageOf(cause);
      const why = /\bOOM\b/.test(message) ? 'it has no room for this render; raise its maxmemory' : message;
      dispatch.fail(new RenderError(`Redis at ${this.connection.address.shown}: ${why}`));
    };
  }

  private beat(): void {
    const dispatches = [...this.dispatches];
    const connected = this.connection.redis.status === 'ready';
    try {
      this.workers.beat(dispatches.length > 0, connected);
    } catch (error) {
      for (const each of dispatches) each.fail(error);
    }
    if (this.denial) for (const each of dispatches) this.failing(each)(this.denial);
    if (!connected || this.checking) return;
    this.checking = true;
    const renewal = ++this.beats % RENEWAL_BEATS === 0 && this.blobs.renew(dispatches.flatMap((each) => each.keys()));
    Promise.allSettled([renewal, ...dispatches.map((each) => each.checkJobs())]).then(() => {
      this.checking = false;
    });
  }
}
