// What flows through the `batch` of `rounds`. Each stage adds what it makes.
import type { Batch, Delta, Job, RenderState } from '../domain/work.js';
import type { Executor } from '../executors/executor.js';

/** What `rounds` asks for: the next batch of a job. */
export interface BatchRequest {
  /** The picture that is being made. */
  readonly job: Job;
  /** All that has been found so far. */
  readonly state: RenderState;
  /** The batch may finish this many passes. It follows the clock, so it must not change what they add up to. */
  readonly maxPasses: number;
  /** Runs the job's units. */
  readonly executor: Executor;
  /** Fires when the render must stop. */
  readonly signal: AbortSignal;
  /** Hears how many of the batch's passes are done, with their fraction. */
  readonly onProgress: (passes: number) => void;
}

/** After `sampleStreams`. */
export interface PlannedBatch extends BatchRequest {
  /** The units to run. */
  readonly batch: Batch;
}

/** After `trace`. */
export interface TracedBatch extends PlannedBatch {
  /** What the units found, in any order. Some are missing if `signal` fired. */
  readonly deltas: readonly Delta[];
}

/** After `splat`. */
export interface BatchResult {
  /** The state with the batch in it. */
  readonly state: RenderState;
  /** Set if the batch was stopped part way. The state is then good to look at, but not to go on from. */
  readonly unfinished?: boolean;
}
