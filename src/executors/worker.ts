// What each thread of the pool runs.
import { Tinypool } from 'tinypool';
import type { Delta, WorkUnit } from '../domain/work.js';
import { type TraceContext, Tracer } from '../stages/trace.js';

export interface Chunk {
  readonly units: readonly WorkUnit[];
  readonly context: TraceContext;
  /** The `id` of the kernel's variant that runs them. */
  readonly variant: number;
  /** A thread may start before there is a world, so it is sent that kernel when it turns out to lack it. */
  readonly kernel?: ConstructorParameters<typeof Tracer>[0];
}

/** A later variant has all the features of an earlier one. */
let own: { readonly tracer: Tracer; readonly variant: number } | undefined;

function buffersOf(deltas: readonly Delta[]): ArrayBufferLike[] {
  const buffers = new Set<ArrayBufferLike>();
  for (const { sums, splats, payload } of deltas) {
    for (const name in sums) buffers.add(sums[name].levels.buffer).add(sums[name].bins.buffer);
    if (splats) buffers.add(splats.buffer);
    if (payload) buffers.add(payload.buffer);
  }
  return [...buffers];
}

/** Gives the units' deltas, whose arrays are moved to the main thread without being copied; or nothing, for want of a kernel. */
export default function run({ units, context, variant, kernel }: Chunk): unknown {
  if (!own || own.variant < variant) {
    if (!kernel) return undefined;
    own?.tracer.useVariant(kernel.module);
    own = { tracer: own?.tracer ?? new Tracer(kernel), variant };
  }
  const { tracer } = own;
  const deltas = units.map((unit) => tracer.trace(unit, context));
  const movable = { [Tinypool.transferableSymbol]: buffersOf(deltas), [Tinypool.valueSymbol]: deltas };
  return Tinypool.move(movable as unknown as Parameters<typeof Tinypool.move>[0]);
}
