import { setMaxListeners } from 'node:events';
import type { Redis } from 'ioredis';
import { lastValueFrom, toArray } from 'rxjs';
import { decodeOrThrow } from '../../../domain/codec/decode.js';
import { InputError, RenderError } from '../../../domain/errors.js';
import type { Batch, Delta, Job } from '../../../domain/work.js';
import { buildBvh, type World } from '../../../stages/build-bvh/build-bvh.js';
import { worldFor } from '../../../stages/build-bvh/world-for.js';
import type { Executor, Workers } from '../../executor.js';
import { localPool } from '../../pool.js';
import type { FarmAddress } from '../address.js';
import { type FarmJob, keyOf, type Outcome } from '../wire/protocol.js';
import { getBytes, openRedis, putBytes } from '../wire/redis.js';
import { unpackScene } from '../wire/scene.js';
import { arrayOf, hashOf, unpack } from '../wire/serialize.js';
import { packDeltas, unpackJob, unpackUnits } from '../wire/work.js';
import { Cache } from './cache.js';
import { GroupQueue } from './group-queue.js';

/** Renders that can alternate on a worker without their scenes being built again. Each keeps its idle threads. */
const MAX_SCENES = 4;
/** Batches and jobs that are remembered. */
const RECENT = 64;

export interface WorkerSettings {
  readonly address: FarmAddress;
  readonly threads: number;
  readonly cacheBytes: number;
}

/** A built scene, with its threads. */
interface BuiltScene {
  readonly world: World;
  readonly pool: Workers;
  /** The pool runs one memory at a time, so these are all of the world in the latest job's space. */
  current?: { readonly world: World; readonly executors: Cache<Executor> };
}

class KeyMissing extends Error {}

/** Runs jobs: fetches and checks what they name, runs their units, and leaves the deltas in Redis. */
export class JobRunner {
  private readonly redis: Redis;
  private readonly assets: Cache<Buffer>;
  private readonly scenes: Cache<BuiltScene>;
  private readonly jobs = new Cache<Job>({ entries: RECENT });
  private readonly shared: Cache<Uint8Array>;
  private readonly stops = new Cache<AbortController>({ entries: RECENT });
  private readonly groups = new GroupQueue();

  constructor(private readonly settings: WorkerSettings) {
    const { address, cacheBytes } = settings;
    const sizeOf = ({ length }: Uint8Array): number => length;
    this.redis = openRedis(address);
    this.assets = new Cache<Buffer>({ bytes: (3 / 8) * cacheBytes, sizeOf });
    this.shared = new Cache({ entries: MAX_SCENES, bytes: cacheBytes / 8, sizeOf });
    this.scenes = new Cache<BuiltScene>({
      entries: MAX_SCENES,
      bytes: cacheBytes / 2,
      sizeOf: ({ world: { packing } }) => packing.heap.memory.buffer.byteLength,
      onDrop: ({ pool }) => void pool.close().catch(() => {}),
    });
  }

  async run(farmJob: FarmJob, jobId: string): Promise<Outcome['status']> {
    const { signal } = await this.stopOf(farmJob.batch);
    try {
      const { job, batch } = await this.fetchWork(farmJob, jobId);
      const deltas = await this.groups.run(`${farmJob.batch} ${farmJob.world} ${farmJob.shared}`, async () =>
        signal.aborted ? [] : this.trace(farmJob, job, batch, signal),
      );
      if (signal.aborted) return 'stopped';
      if (!deltas.every(({ complete }) => complete)) throw new RenderError('it was cut short by another’s failure');
      await putBytes(this.redis, keyOf(farmJob.render, 'deltas', jobId), packDeltas(deltas));
      if (!signal.aborted) return 'done';
      // The client may have cleaned up already.
      await this.redis.unlink(keyOf(farmJob.render, 'deltas', jobId));
      return 'stopped';
    } catch (error) {
      if (error instanceof KeyMissing) return 'missing';
      throw error;
    }
  }

  async stop(batch: string): Promise<void> {
    (await this.stopOf(batch)).abort();
  }

  private stopOf(batch: string): Promise<AbortController> {
    return this.stops.get(batch, async () => {
      const controller = new AbortController();
      setMaxListeners(0, controller.signal);
      return controller;
    });
  }

  private async fetchWork(farmJob: FarmJob, jobId: string): Promise<{ job: Job; batch: Batch }> {
    const { render, shared: sharedHash } = farmJob;
    const [job, units, shared] = await Promise.all([
      this.jobs.get(farmJob.job, async () => unpackJob(await this.fetchBlob(render, farmJob.job))),
      this.fetch(keyOf(render, 'units', jobId)),
      sharedHash === undefined
        ? undefined
        : this.shared.get(sharedHash, async () =>
            decodeOrThrow(arrayOf('Uint8Array'), unpack(await this.fetchBlob(render, sharedHash))),
          ),
    ]);
    return { job, batch: { units: unpackUnits(units, job), shared, passes: 0 } };
  }

  private async trace(farmJob: FarmJob, job: Job, batch: Batch, signal: AbortSignal): Promise<Delta[]> {
    const scene = await this.scenes.get(farmJob.world, () => this.build(farmJob));
    const world = worldFor(scene.world, job);
    if (scene.current?.world !== world) scene.current = { world, executors: new Cache({ entries: RECENT }) };
    const executor = await scene.current.executors.get(farmJob.job, () => scene.pool.executorFor(world, job));
    try {
      return await lastValueFrom(executor(batch, signal).pipe(toArray()));
    } catch (error) {
      // A kernel that has trapped may have left its memory in any state.
      this.scenes.drop(farmJob.world);
      throw error;
    }
  }

  private async build({ render, world }: FarmJob): Promise<BuiltScene> {
    const fetchAsset = (hash: string): Promise<Buffer> => this.assets.get(hash, () => this.fetchBlob(render, hash));
    const loaded = await unpackScene(await fetchAsset(world), fetchAsset);
    const { threads } = this.settings;
    return { world: buildBvh(loaded, undefined, undefined, threads), pool: localPool(threads) };
  }

  private async fetchBlob(render: string, hash: string): Promise<Buffer> {
    const bytes = await this.fetch(keyOf(render, 'blob', hash));
    if (hashOf(bytes) !== hash) throw new InputError({ message: `blob ${hash.slice(0, 12)} does not match its hash` });
    return bytes;
  }

  private async fetch(key: string): Promise<Buffer> {
    const bytes = await getBytes(this.redis, key);
    if (!bytes) throw new KeyMissing();
    return bytes;
  }
}
