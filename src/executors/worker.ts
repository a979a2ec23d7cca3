// What each thread of the pool runs.
import { workerData } from 'node:worker_threads';
import type { Delta, WorkUnit } from '../domain/work.js';
import { type TraceContext, Tracer } from '../stages/trace.js';

export interface Chunk {
  readonly units: readonly WorkUnit[];
  readonly context: TraceContext;
}

// Tinypool puts its own data first.
const tracer = new Tracer(workerData[1]);

export default function run({ units, context }: Chunk): Delta[] {
  return units.map((unit) => tracer.trace(unit, context));
}
