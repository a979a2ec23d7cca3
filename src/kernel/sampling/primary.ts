// A point of primary sample space (Kelemen et al. 2002) as a sampler: it hands out the numbers of a Markov chain's
// state, as they are or mutated, and records them.
import { log4, sinTurns } from '../math/elementary';
import { hashPair } from '../math/random';
import { ALMOST_ONE } from '../math/scalar';
import { broadcast, minLanes, minus, plusScaled, scale, times } from '../math/vector';
import { Slice } from '../memory/arrays';
import { borrow, borrowBytes } from '../memory/scratch';
import { Sampler, SamplerKind } from '../records/sampler';
import { independentPoint } from './independent';

/** Later dimensions are not kept: every step draws them afresh, which is as symmetric as a small step is. */
export const enum PrimaryLimit {
  Dimensions = 48,
}

/**
 * The numbers that a sample has read, which follow this header. It does not depend on the others, so given the sample
 * they are uniform, and can be drawn when they are first needed.
 */
@unmanaged
export class PrimaryPoint {
  used: i32;
  /** Makes the dimensions that are not kept. */
  tailKey: u32;
  /** Aligns the numbers. */
  padding: f64;

  numbers(): Slice<v128> {
    return changetype<Slice<v128>>(changetype<usize>(this) + offsetof<PrimaryPoint>());
  }
}

@unmanaged
export class PrimarySampler extends Sampler {
  /** Where the step starts from; null for a fresh sample. */
  source: PrimaryPoint | null;
  /** What has been handed out. */
  point: PrimaryPoint;
  /** The standard deviation of the step; 0 replays `source`. */
  stepSize: f32;
}

export function primaryPointBytes(): usize {
  return offsetof<PrimaryPoint>() + 16 * (PrimaryLimit.Dimensions as usize);
}

export function copyPrimaryPoint(to: PrimaryPoint, from: PrimaryPoint): void {
  to.used = from.used;
  to.tailKey = from.tailKey;
  for (let dimension = 0; dimension < from.used; dimension++)
    to.numbers().set(dimension, from.numbers().get(dimension));
}

export function borrowPrimarySampler(): PrimarySampler {
  const sampler = borrow<PrimarySampler>();
  sampler.kind = SamplerKind.Primary;
  sampler.point = changetype<PrimaryPoint>(borrowBytes(primaryPointBytes()));
  return sampler;
}

/** `key` and `index` address the random numbers of the step. */
export function startStep(sampler: PrimarySampler, source: PrimaryPoint | null, size: f32, key: u32, index: u32): void {
  sampler.key = key;
  sampler.index = index;
  sampler.dimension = 0;
  sampler.source = source;
  sampler.stepSize = size;
  sampler.point.used = 0;
  sampler.point.tailKey = source !== null && size === 0 ? source.tailKey : hashPair(index, key);
}

/** Four standard normal numbers from four uniform ones (Box and Muller 1958). */
function normalNumbers(u: v128): v128 {
  const radii = f32x4.sqrt(f32x4.abs(scale(log4(minus(broadcast(1), v128.shuffle<f32>(u, u, 0, 0, 1, 1))), 2)));
  return times(radii, sinTurns(f32x4.add(v128.shuffle<f32>(u, u, 2, 2, 3, 3), f32x4(0, 0.25, 0, 0.25))));
}

function steppedNumbers(sampler: PrimarySampler, dimension: i32): v128 {
  const source = sampler.source;
  const u = independentPoint(hashPair(sampler.key, dimension), sampler.index);
  if (source === null || dimension >= source.used) return u;
  const old = source.numbers().get(dimension);
  if (sampler.stepSize === 0) return old;
  const moved = plusScaled(old, normalNumbers(u), sampler.stepSize);
  return minLanes(broadcast(ALMOST_ONE), minus(moved, f32x4.floor(moved)));
}

export function primaryNumbers(sampler: PrimarySampler): v128 {
  const point = sampler.point;
  const dimension = sampler.dimension as i32;
  if (dimension >= PrimaryLimit.Dimensions) return independentPoint(point.tailKey, dimension);
  for (; point.used <= dimension; point.used++) point.numbers().set(point.used, steppedNumbers(sampler, point.used));
  return point.numbers().get(dimension);
}
