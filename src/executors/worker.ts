// What each thread of the pool runs.
import { Tinypool } from 'tinypool';
import type { Delta, WorkUnit } from '../domain/work.js';
import { type TraceContext, Tracer } from '../stages/trace.js';

export interface Chunk {
  readonly units: readonly WorkUnit[];
  readonly context: TraceContext;
  /** A thread may start before there is a world, so it is sent the kernel when it turns out to have none. */
  readonly kernel?: ConstructorParameters<typeof Tracer>[0];
}

let ownTracer: Tracer | undefined;

function buffersOf({ sums = {}, splats, payload }: Delta): ArrayBufferLike[] {
  const arrays = [...Object.values(sums).flatMap(({ levels, bins }) => [levels, bins]), splats, payload];
  return arrays.flatMap((array) => array?.buffer ?? []);
}

/** Gives the units' deltas, whose arrays are moved to the main thread without being copied; or nothing, for want of a kernel. */
export default function run({ units, context, kernel }: Chunk): unknown {
  ownTracer ??= kernel && new Tracer(kernel);
  const tracer = ownTracer;
  if (!tracer) return undefined;
  const deltas = units.map((unit) => tracer.trace(unit, context));
  const movable = { [Tinypool.transferableSymbol]: deltas.flatMap(buffersOf), [Tinypool.valueSymbol]: deltas };
  return Tinypool.move(movable as unknown as Parameters<typeof Tinypool.move>[0]);
}
