import type { Observable } from 'rxjs';
import type { Batch, Delta, Job } from '../../domain/work.js';
import type { World } from '../../stages/build-world/build-bvh.js';

/**
 * Runs the units of one job, a batch at a time. When `signal` fires, the units under way return what they have and
 * the stream completes. Unsubscribing stops them too.
 */
export type Executor = (batch: Batch, signal?: AbortSignal) => Observable<Delta>;

/** Threads or machines that run units. */
export interface Workers {
  /** Resolves once they are ready for the job's first ray. */
  executorFor(world: World, job: Job): Promise<Executor>;
  close(): Promise<void>;
}
