import type { Observable } from 'rxjs';
import type { Batch, Delta, Job } from '../domain/work.js';
import type { World } from '../stages/build-bvh/build-bvh.js';

/**
 * Runs the units of one job, a batch at a time. When `signal` fires, the units under way return what they have and
 * the stream completes. Unsubscribing stops them too.
 */
export type Executor = (batch: Batch, signal?: AbortSignal) => Observable<Delta>;

/** Threads or machines that run units. */
export interface Workers {
  /** Gets them ready while a scene is still loading. Rejects if they cannot be reached. */
  connect?(): Promise<void>;
  /** Resolves once they are ready for the job's first ray. */
  executorFor(world: World, job: Job): Promise<Executor>;
  /** How long a batch should take, if starting one is expensive. It never changes the picture. */
  batchSeconds?(job: Job): number;
  /** For the progress display. */
  rates?(): readonly WorkerRate[];
  /** Ends the threads or the connection, which would otherwise keep the process alive. */
  close(): Promise<void>;
}

/** One machine of a farm. */
export interface WorkerRate {
  /** The `name` of its `FarmWorker`. */
  readonly name: string;
  /** How many units it runs at once. */
  readonly threads: number;
  /** Its share of this picture's samples, over the time that it has served. */
  readonly samplesPerSecond: number;
}
