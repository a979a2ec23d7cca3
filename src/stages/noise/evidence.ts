// What a state and its snapshots show of each value's noise.
import type { Size } from '../../domain/neighbours.js';
import { windowOf } from '../../domain/tiles.js';
import type { Job, RenderState, Snapshot } from '../../domain/work.js';
import { atBlockEnds, SLOT, snapshotOf, snapshotStride } from './snapshots.js';

/** The arrays are laid out as a snapshot's. */
export interface Evidence extends Size {
  readonly stride: number;
  /** The picture at the end of each block, the last of which is the present one. */
  readonly blocks: readonly Snapshot[];
  readonly values: Float32Array;
  /** The variance of the mean that the differences between the blocks imply, if those are independent. */
  readonly spread: Float32Array;
  /** The same from the differences between the pixel's own samples. */
  readonly ownVariance: Float32Array;
}

/** The squared deviations of a snapshot's samples from the pixel's present colour, summed over samples and channels. */
function squaredDeviations({ values }: Snapshot, now: Float32Array, first: number): number {
  const count = values[first + SLOT.count];
  let squares = (count - 1) * values[first + SLOT.variance];
  for (let at = first + SLOT.color; at < first + SLOT.alpha; at++) squares += (values[at] - now[at]) ** 2;
  return count * squares;
}

/** The sum of the squares of the blocks' shares of a pixel's samples. It is 1 if they are all in one block. */
function squaredShares(blocks: readonly Snapshot[], now: Float32Array, first: number): number {
  let squares = 0;
  for (let block = 0, start = 0; block < blocks.length; block++) {
    const end = blocks[block].values[first + SLOT.count];
    squares += (end - start) ** 2;
    start = end;
  }
  return squares / now[first + SLOT.count] ** 2;
}

/**
 * A sample moves a short block further from the rest than a long one. This is the factor by which a pixel's spread is
 * larger for the blocks that its variance lies in, so that a firefly can have its true weight wherever it fell.
 */
export function leverageOf({ blocks, values, stride }: Evidence, pixel: number): number {
  const first = stride * pixel;
  let deviations = 0;
  let byShare = 0;
  for (let block = 0, start = 0, before = 0; block < blocks.length; block++) {
    const end = blocks[block].values[first + SLOT.count];
    const soFar = squaredDeviations(blocks[block], values, first);
    const own = Math.max(0, soFar - before);
    deviations += own;
    byShare += (own * (end - start)) / values[first + SLOT.count];
    start = end;
    before = soFar;
  }
  const shares = squaredShares(blocks, values, first);
  return deviations > 0 && shares < 1 ? (1 - (2 * byShare) / deviations + shares) / (1 - shares) : 1;
}

function spreadOf(blocks: readonly Snapshot[], now: Float32Array, stride: number): Float32Array {
  const spread = new Float32Array(now.length);
  for (let first = 0; first < now.length; first += stride) {
    const divisor = now[first + SLOT.count] ** 2 * (1 - squaredShares(blocks, now, first));
    for (let at = first + SLOT.color; divisor > 0 && at < first + stride; at++) {
      let squares = 0;
      for (let block = 0, before = 0; block < blocks.length; block++) {
        const { values } = blocks[block];
        const excess = values[first + SLOT.count] * (values[at] - now[at]);
        squares += (excess - before) ** 2;
        before = excess;
      }
      spread[at] = squares / divisor;
    }
  }
  return spread;
}

export function evidenceOf(job: Job, state: RenderState): Evidence {
  const { snapshot, variance } = snapshotOf(job, state);
  const { values } = snapshot;
  const stride = snapshotStride(job);
  const blocks = [...atBlockEnds(job, state.snapshots ?? [], snapshot), snapshot];
  const ownVariance = new Float32Array(values.length);
  for (let first = 0, from = 0; first < values.length; first += stride) {
    for (let at = first + SLOT.color; at < first + SLOT.alpha; at++) ownVariance[at] = variance[from++];
    if (stride === SLOT.alpha) continue;
    // As if each sample were either lit or in shadow.
    const alpha = values[first + SLOT.alpha];
    ownVariance[first + SLOT.alpha] = (alpha * (1 - alpha)) / Math.max(1, values[first + SLOT.count] - 1);
  }
  return { ...windowOf(job.film), stride, blocks, values, spread: spreadOf(blocks, values, stride), ownVariance };
}
