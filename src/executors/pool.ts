import { availableParallelism } from 'node:os';
import { defer, finalize, from, mergeAll, mergeMap, type Observable } from 'rxjs';
import { channelsOf } from '../domain/channels.js';
import { InputError, messageOf, RenderError } from '../domain/errors.js';
import type { Batch, Delta, WorkUnit } from '../domain/work.js';
import { Heap } from '../runtime/heap.js';
import { ReusedBuffer } from '../runtime/reused-buffer.js';
import { Variants } from '../runtime/specialize.js';
import { ThreadPool } from '../runtime/thread-pool.js';
import { packView } from '../stages/build-bvh/pack-view.js';
import type { TraceContext } from '../stages/trace.js';
import type { Executor, Workers } from './executor.js';
import type { Chunk } from './worker.js';

/** Each thread has its next chunk waiting, so that it never idles while a message travels. */
const CHUNKS_PER_THREAD = 2;
/** Each takes about 10 MiB of the kernel's 4 GiB. */
const MAX_THREADS = 256;
/** A thread keeps nothing between chunks. With V8's 48 MiB it would hold thousands of dead tiles between collections. */
const YOUNG_MIB = 2;

/** One series for all pools, since V8 keeps the optimised code of a module for as long as anything holds it. */
const variants = new Variants();

export function threadCount(wanted = 0): number {
  if (!Number.isInteger(wanted) || wanted > MAX_THREADS) {
    throw new InputError({
      field: 'threads',
      message: `expected a whole number of at most ${MAX_THREADS}, found ${wanted}`,
    });
  }
  return wanted > 0 ? wanted : Math.max(1, Math.min(availableParallelism(), MAX_THREADS) + wanted);
}

/** Large chunks first and single units last (guided self-scheduling): few messages, and threads that finish together. */
function chunksOf(units: readonly WorkUnit[], threads: number): WorkUnit[][] {
  const chunks: WorkUnit[][] = [];
  for (let start = 0; start < units.length; ) {
    const size = Math.min(16, Math.ceil((units.length - start) / (1 + 3 * CHUNKS_PER_THREAD * (threads - 1))));
    chunks.push(units.slice(start, start + size));
    start += size;
  }
  return chunks;
}

function startThreads(count: number): ThreadPool {
  return new ThreadPool(new URL('./worker.js', import.meta.url), count, {
    concurrentTasksPerWorker: CHUNKS_PER_THREAD,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MIB },
  });
}

type SharedPlace = Pick<TraceContext, 'shared' | 'sharedBytes'>;

/** Threads over one kernel memory. */
class Threads {
  private readonly sharedBuffer: ReusedBuffer;
  private shared?: { readonly contents: Batch['shared']; readonly place: Promise<SharedPlace> };
  /** The chunks that threads have been sent, and have not answered. */
  private readonly running = new Set<Promise<unknown>>();
  private stopFlag: Int32Array;

  constructor(
    readonly heap: Heap,
    private readonly pool: ThreadPool,
    private readonly count: number,
  ) {
    this.sharedBuffer = new ReusedBuffer(heap);
    this.stopFlag = this.newFlag();
  }

  /** Resolves once a thread has the kernel for all that has been packed. */
  ready(): Promise<unknown> {
    return this.send([], { view: 0, channels: {}, shared: 0, sharedBytes: 0, stopFlag: 0 });
  }

  run(batch: Batch, job: Pick<TraceContext, 'view' | 'channels'>, signal?: AbortSignal): Observable<Delta> {
    // A flag that was raised stays so, for units that may still be looking at it.
    if (Atomics.load(this.stopFlag, 0) !== 0) this.stopFlag = this.newFlag();
    const flag = this.stopFlag;
    const raise = (): void => void Atomics.store(flag, 0, 1);
    let pending = 0;
    const start = (units: WorkUnit[], place: SharedPlace): Promise<Delta[]> => {
      const sent = this.send(units, { ...job, ...place, stopFlag: flag.byteOffset }).finally(() => {
        pending--;
        this.running.delete(sent);
      });
      pending++;
      this.running.add(sent);
      return sent;
    };
    signal?.addEventListener('abort', raise);
    return from(this.share(batch.shared)).pipe(
      mergeMap((place) => chunksOf(batch.units, this.count).map((units) => ({ units, place }))),
      // Skipping is asynchronous too: `mergeMap` would otherwise recurse once for each chunk that is left.
      mergeMap(
        async ({ units, place }) => (signal?.aborted ? [] : start(units, place)),
        CHUNKS_PER_THREAD * this.count,
      ),
      mergeAll(),
      finalize(() => {
        signal?.removeEventListener('abort', raise);
        if (pending > 0) raise();
      }),
    );
  }

  async close(): Promise<void> {
    Atomics.store(this.stopFlag, 0, 1);
    await this.pool.close();
  }

  private newFlag(): Int32Array {
    return this.heap.view(Int32Array, this.heap.allocate(4), 1);
  }

  /** Units may sort what they share, so those of a batch that was given up must end before it is replaced. */
  private share(contents: Batch['shared']): Promise<SharedPlace> {
    if (!this.shared || this.shared.contents !== contents) {
      const fill = (): SharedPlace => ({
        shared: this.sharedBuffer.fill(contents),
        sharedBytes: this.sharedBuffer.bytes,
      });
      this.shared = { contents, place: Promise.allSettled(this.running).then(fill) };
    }
    return this.shared.place;
  }

  private async send(units: readonly WorkUnit[], context: TraceContext, withKernel = false): Promise<Delta[]> {
    const { memory } = this.heap;
    const { id, module } = variants.for(memory);
    const chunk: Chunk = { units, context, variant: id, kernel: withKernel ? { memory, module } : undefined };
    const deltas = await this.pool.run<Delta[] | undefined>(chunk).catch((cause) => {
      // It may have left them half sorted.
      this.shared = undefined;
      throw new RenderError(`a worker failed: ${messageOf(cause)}`, { cause });
    });
    if (!deltas) return this.send(units, context, true);
    // Tinypool's record of a finished task, and so its result, lasts until a full collection. Leave it nothing to hold.
    return deltas.splice(0);
  }
}

/** Worker threads on this machine. They share the world's memory, so the scene is held once. Close them when done. */
export function localPool(threads?: number): Workers {
  const count = threadCount(threads);
  let current: Threads | undefined;
  let unused: ThreadPool | undefined;
  return {
    // The threads then load while the scene does.
    async connect(): Promise<void> {
      if (!current) unused ??= startThreads(count);
    },
    async executorFor(world, job): Promise<Executor> {
      const { heap } = world.packing;
      const view = packView(world, job);
      if (current?.heap.memory !== heap.memory) {
        const old = current;
        // They allocate from a heap of their own, which no update of the world can free.
        current = new Threads(
          new Heap({ memory: heap.memory, module: heap.module }),
          unused ?? startThreads(count),
          count,
        );
        unused = undefined;
        await Promise.all([old?.close(), current.ready()]);
      }
      const running = current;
      return (batch, signal) => defer(() => running.run(batch, { view, channels: channelsOf(job) }, signal));
    },
    close: async () => (current ?? unused)?.close(),
  };
}
