import type { JobsOptions, Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { Subject } from 'rxjs';
import { messageOf, RenderError } from '../../../domain/errors.js';
import type { Delta, Job, WorkUnit } from '../../../domain/work.js';
import type { FarmAddress } from '../address.js';
import { type FarmJob, KEY_SECONDS, keyOf, type Outcome } from '../wire/protocol.js';
import { announce, getBytes, putBytes } from '../wire/redis.js';
import { pack } from '../wire/serialize.js';
import { unpackDeltas } from '../wire/work.js';

/** BullMQ does the retrying. A finished job leaves nothing behind but its event. */
const JOB_OPTIONS: JobsOptions = { attempts: 3, backoff: 250, removeOnComplete: true, removeOnFail: true };
/** A job is removed just before its event arrives, so one check that misses it proves nothing. */
const ABSENCES = 2;

/** Redis has lost something of a batch, by a restart, an eviction or an expiry. */
export class KeysLost extends Error {}

export interface Connection {
  readonly address: FarmAddress;
  readonly redis: Redis;
  readonly queue: Queue<FarmJob, Outcome>;
}

export interface Delivery {
  readonly worker: string;
  readonly deltas: readonly Delta[];
}

interface Pending {
  readonly units: readonly WorkUnit[];
  queued: boolean;
  answered: boolean;
  absences: number;
}

/** The jobs of one batch, on their way through the queue. Each is delivered once, however often it is done. */
export class Dispatch {
  readonly deliveries = new Subject<Delivery>();
  /** By the job's id. */
  private readonly pending: Map<string, Pending>;
  private ended = false;

  constructor(
    private readonly connection: Connection,
    private readonly job: Job,
    private readonly farmJob: FarmJob,
    farmJobs: readonly (readonly WorkUnit[])[],
  ) {
    const fresh = { queued: false, answered: false, absences: 0 };
    this.pending = new Map(farmJobs.map((units, index) => [`${farmJob.batch}-${index}`, { units, ...fresh }]));
  }

  /** One by one, so that the first are being traced while the rest are packed. */
  async send(): Promise<void> {
    const { redis, queue } = this.connection;
    for (const [jobId, pending] of this.pending) {
      if (this.ended) return;
      // Redis keeps one connection's commands in order, so the units are there before the job is.
      await Promise.all([
        putBytes(redis, this.keyOf('units', jobId), pack(pending.units)),
        queue.add('job', this.farmJob, { ...JOB_OPTIONS, jobId }),
      ]);
      pending.queued = true;
      for (const key of [queue.toKey(jobId), queue.toKey('wait')]) redis.expire(key, KEY_SECONDS).catch(() => {});
    }
  }

  async completed(jobId: string, { status, worker }: Outcome): Promise<void> {
    const pending = this.pending.get(jobId);
    if (!pending || pending.answered) return;
    pending.answered = true;
    const payload = status === 'done' ? await getBytes(this.connection.redis, this.keyOf('deltas', jobId)) : undefined;
    if (!payload) return this.fail(new KeysLost());
    let deltas: Delta[];
    try {
      deltas = unpackDeltas(payload, pending.units, this.job);
    } catch (cause) {
      return this.fail(new RenderError(`worker ${worker} sent a bad result: ${messageOf(cause)}`));
    }
    this.connection.redis.unlink(this.payloadKeys(jobId)).catch(() => {});
    this.pending.delete(jobId);
    this.deliveries.next({ worker, deltas });
    if (this.pending.size === 0) this.deliveries.complete();
  }

  failed(jobId: string, reason: string): void {
    if (this.pending.has(jobId)) this.fail(new RenderError(`a work unit keeps failing on the farm: ${reason}`));
  }

  fail(error: unknown): void {
    this.deliveries.error(error);
  }

  /** BullMQ looks after a job for as long as Redis has it. This notices when Redis does not. */
  async checkJobs(): Promise<void> {
    const { redis, queue } = this.connection;
    const checks = [...this.pending].map(async ([jobId, pending]) => {
      if (!pending.queued || (await redis.exists(queue.toKey(jobId))) || pending.answered) return;
      if (++pending.absences >= ABSENCES) this.fail(new KeysLost());
    });
    await Promise.all(checks);
  }

  keys(): string[] {
    const { queue } = this.connection;
    const own = [...this.pending.keys()].flatMap((jobId) => [queue.toKey(jobId), ...this.payloadKeys(jobId)]);
    return [queue.toKey('wait'), ...own];
  }

  /** Stops what is under way and removes what is not. `sending` is what `send` returned. */
  async withdraw(sending: Promise<unknown>): Promise<void> {
    const { address, redis, queue } = this.connection;
    this.ended = true;
    if (this.pending.size === 0) return;
    await announce(redis, address, { type: 'stop', batch: this.farmJob.batch });
    await sending;
    const jobIds = [...this.pending.keys()];
    await Promise.all(jobIds.map((jobId) => queue.remove(jobId)));
    await redis.unlink(jobIds.flatMap((jobId) => this.payloadKeys(jobId)));
  }

  private keyOf(kind: 'units' | 'deltas', jobId: string): string {
    return keyOf(this.farmJob.render, kind, jobId);
  }

  private payloadKeys(jobId: string): string[] {
    return [this.keyOf('units', jobId), this.keyOf('deltas', jobId)];
  }
}
