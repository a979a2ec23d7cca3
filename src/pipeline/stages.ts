import type { Observable } from 'rxjs';
import type { Batch, Delta } from '../domain/work.js';
import type { Executor } from '../executors/executor.js';
import type { buildBvh } from '../stages/build-bvh/build-bvh.js';
import type { decodeScene } from '../stages/decode-scene/decode-scene.js';
import type { postProcess } from '../stages/post-process/post-process.js';
import type { reconstruct } from '../stages/reconstruct.js';
import type { sampleStreams } from '../stages/sample-streams.js';
import type { splat } from '../stages/splat.js';

/** Runs a batch's units. Their results come in any order. On `signal`, units end early and the stream completes. */
export function trace(batch: Batch, executor: Executor, signal?: AbortSignal): Observable<Delta> {
  return executor(batch, signal);
}

/** The stages of a render, in their order. */
export interface Stages {
  /** From a file or a value to the native scene and its assets. */
  readonly decodeScene: typeof decodeScene;
  /** From those to the scene in the kernel's memory. */
  readonly buildBvh: typeof buildBvh;
  /** Plans the next batch of work from the state. */
  readonly sampleStreams: typeof sampleStreams;
  /** Runs a batch, and emits a delta for each unit. */
  readonly trace: typeof trace;
  /** Folds a batch's deltas into the next state. */
  readonly splat: typeof splat;
  /** Makes a frame of the state. */
  readonly reconstruct: typeof reconstruct;
  /** Runs a chain of post-processors on a frame. */
  readonly postProcess: typeof postProcess;
}
