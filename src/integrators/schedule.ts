import { activePixels } from '../domain/adaptive.js';
import { allocationIn, splitsPixels } from '../domain/allocation.js';
import type { IntegratorName, IntegratorOf } from '../domain/scene/integrator.js';
import { pixelCount, tilesOf } from '../domain/tiles.js';
import type { Batch, Counters, Delta, Job, Rectangle, RenderState, WorkUnit } from '../domain/work.js';
import type { Address } from '../runtime/heap.js';
import { TaskKind } from '../runtime/layout.generated.js';
import type { Packing } from '../runtime/packing.js';

export type Memory = RenderState['memory'];

export type JobOf<N extends IntegratorName> = Job & { readonly integrator: IntegratorOf<N> };

/**
 * The host's half of an integrator: how its passes divide into units, and what it keeps between them.
 * Every method is pure, and none may let `maxPasses` change the state that a given number of passes leads to.
 */
export interface Schedule<N extends IntegratorName = IntegratorName> {
  /** The kernel's settings record. */
  pack(packing: Packing, job: JobOf<N>): Address;
  /** The kinds of task, other than tiles, that its batches hold. */
  readonly tasks?: readonly number[];
  /** The next batch, which finishes at most `maxPasses`. By default, one unit for each tile. */
  batch?(job: JobOf<N>, state: RenderState, maxPasses: number): Batch;
  /** The next `memory`. `state` already has the batch's sums, splats, counters and passes; `deltas` are in order. */
  remember?(job: JobOf<N>, state: RenderState, batch: Batch, deltas: readonly Delta[]): Memory;
  /** What turns sums of splats into radiance; by default one over the passes. */
  splatScale?(job: JobOf<N>, state: RenderState): number;
  /** If passes are biased: that of pass i is taken to fall as i to minus this power. At 0 the picture never converges. */
  biasDecay?(job: JobOf<N>): number;
  /** Names of the splat layers after the picture. */
  layers?(job: JobOf<N>): readonly string[];
  /** Anything that the user should know about the render so far. */
  warnings?(job: JobOf<N>, state: RenderState): readonly string[];
  /** Statistics that follow from the counters. */
  rates?(counters: Counters): Counters;
  /** Whether a pixel's samples are independent and are all of its light, so that their spread tells its error. */
  readonly hasPixelVariance: boolean;
}

/** One unit for each tile that has an active pixel, for the next `passCount` passes. */
export function tileUnits(job: Job, state: RenderState, passCount: number): WorkUnit[] {
  const { allocation } = state;
  const splitsOf = (tile: Rectangle): Pick<WorkUnit, 'splits'> =>
    allocation && !allocation.isEven && splitsPixels(job)
      ? { splits: { pass: allocation.pass, pixels: allocationIn(job, allocation, tile) } }
      : {};
  return tilesOf(job.film)
    .map((rectangle, index) => ({ ...rectangle, index, active: activePixels(job, state, index, rectangle) }))
    .filter(({ active }) => active?.includes(1) ?? true)
    .map((tile, index) => ({
      index,
      task: TaskKind.Tile,
      firstPass: state.passes,
      passCount,
      tile,
      ...splitsOf(tile),
    }));
}

/** Cuts `count` items, from `first` on, into ranges of at most `size`. */
export function rangesOf(count: number, size: number, first = 0): { first: number; count: number }[] {
  return Array.from({ length: Math.ceil(count / size) }, (_, index) => ({
    first: first + index * size,
    count: Math.min(size, count - index * size),
  }));
}

/** Splats wait in memory until their batch is whole, so a batch has at most this many samples, or else one pass. */
const MAX_SPLATTING_SAMPLES = 2 ** 20;

/** For an integrator whose pixels' samples also send light to other pixels. */
export function splattingBatch(job: Job, state: RenderState, maxPasses: number): Batch {
  const passes = Math.max(1, Math.min(maxPasses, Math.floor(MAX_SPLATTING_SAMPLES / pixelCount(job.film))));
  return { units: tileUnits(job, state, passes).map((unit) => ({ ...unit, splats: true })), passes };
}
