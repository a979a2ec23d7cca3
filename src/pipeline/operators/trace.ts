import { concatMap, map, type OperatorFunction, tap, toArray } from 'rxjs';
import { splatAhead } from '../../stages/splat.js';
import type { PlannedBatch, TracedBatch } from '../batch.js';
import { trace as runUnits } from '../stages.js';

/** Runs a batch's units on the workers, and gathers what they find. `stage` replaces the function that runs them. */
export function trace(stage = runUnits): OperatorFunction<PlannedBatch, TracedBatch> {
  return concatMap((planned) => {
    const { job, state, batch, executor, signal, onProgress } = planned;
    let done = 0;
    return stage(batch, executor, signal).pipe(
      tap((delta) => splatAhead(job, state, batch, delta)),
      tap(() => onProgress(batch.passes * Math.min(1, ++done / batch.units.length))),
      toArray(),
      map((deltas) => ({ ...planned, deltas })),
    );
  });
}
