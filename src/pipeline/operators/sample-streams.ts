import { map, type OperatorFunction } from 'rxjs';
import { sampleStreams as planBatch } from '../../stages/sample-streams.js';
import type { BatchRequest, PlannedBatch } from '../batch.js';

/** Divides the next passes into work units. `stage` replaces the function that does so. */
export function sampleStreams(stage = planBatch): OperatorFunction<BatchRequest, PlannedBatch> {
  return map((request) => ({ ...request, batch: stage(request.job, request.state, request.maxPasses) }));
}
