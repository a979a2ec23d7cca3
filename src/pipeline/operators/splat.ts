import { map, type OperatorFunction } from 'rxjs';
import { completeSet, splat as fold, previewOf } from '../../stages/splat.js';
import type { BatchResult, TracedBatch } from '../batch.js';

/** Adds what a batch found to the state. `stage` replaces the function that does so. */
export function splat(stage = fold): OperatorFunction<TracedBatch, BatchResult> {
  return map(({ job, state, batch, deltas, signal }) =>
    signal.aborted && !completeSet(batch, deltas)
      ? { state: state.passes === 0 ? previewOf(state, batch, deltas) : state, unfinished: true }
      : { state: stage(job, state, batch, deltas) },
  );
}
