// What each thread of the pool runs.
import { workerData } from 'node:worker_threads';
import { Tinypool } from 'tinypool';
import type { Delta, WorkUnit } from '../domain/work.js';
import { type TraceContext, Tracer } from '../stages/trace.js';

export interface Chunk {
  readonly units: readonly WorkUnit[];
  readonly context: TraceContext;
}

// Tinypool puts its own data first.
const tracer = new Tracer(workerData[1]);

function buffersOf({ sums = {}, splats, payload }: Delta): ArrayBufferLike[] {
  const arrays = [...Object.values(sums).flatMap(({ levels, bins }) => [levels, bins]), splats, payload];
  return arrays.flatMap((array) => array?.buffer ?? []);
}

/** Gives the units' deltas, whose arrays are moved to the main thread without being copied. */
export default function run({ units, context }: Chunk): unknown {
  const deltas = units.map((unit) => tracer.trace(unit, context));
  const movable = { [Tinypool.transferableSymbol]: deltas.flatMap(buffersOf), [Tinypool.valueSymbol]: deltas };
  return Tinypool.move(movable as unknown as Parameters<typeof Tinypool.move>[0]);
}
