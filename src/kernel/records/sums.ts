// Binned sums (Demmel and Nguyen 2015), whose bits do not depend on the order or the grouping of their terms.
// src/domain/sums.ts explains them, and must agree with this file in every bit.
import { Vec3, xOf, yOf, zOf } from '../math/vector';
import { Slice } from '../memory/arrays';

const BIN_BITS = 24;
export const BIN_SIZE: f64 = 16777216;
/** At level 0, a 1 in the coarse bin stands for 2 to the minus this. */
const LOWEST_EXPONENT = 304;

/** The power of two that turns a term into units of the coarse bin. */
function scaleAt(level: i32): f64 {
  return reinterpret<f64>(((1023 + LOWEST_EXPONENT - BIN_BITS * level) as u64) << 52);
}

/** The lowest level at which `term` is less than half of the coarse bin's size. */
function levelOf(term: f64): i32 {
  const exponent = (((reinterpret<u64>(term) >> 52) as i32) & 0x7ff) - 1023;
  return (exponent + LOWEST_EXPONENT + 1) / BIN_BITS;
}

/** One channel of the film, for the pixels of a tile. */
@unmanaged
export class Sums {
  /** For each sum, its coarse bin and then its fine one. Both hold whole numbers. */
  bins: Slice<f64>;
  levels: Slice<u8>;

  /** What turns a term into units of a sum's coarse bin. */
  scaleOf(index: i32): f64 {
    return scaleAt(this.levels.get(index));
  }

  /** Adds two whole numbers, for the coarse bin and for the fine one. */
  addBins(index: i32, parts: v128): void {
    const bins = changetype<Slice<v128>>(this.bins);
    bins.set(index, f64x2.add(bins.get(index), parts));
  }

  /** A term that is not finite is left out. */
  add(index: i32, term: f64): void {
    let scaled = term * this.scaleOf(index);
    if (!(abs<f64>(scaled) < BIN_SIZE / 2)) {
      if (!(abs<f64>(term) < Infinity)) return;
      scaled = term * scaleAt(this.raise(index, levelOf(term)));
    }
    // Both bins are added to at once. The fine one takes what the coarse one leaves.
    const rounded = f64x2.nearest(f64x2.mul(f64x2.splat(scaled), f64x2(1, BIN_SIZE)));
    const taken = f64x2.mul(v128.shuffle<f64>(rounded, rounded, 0, 0), f64x2(0, BIN_SIZE));
    this.addBins(index, f64x2.sub(rounded, taken));
  }

  private raise(index: i32, level: i32): i32 {
    const bins = this.bins.from(2 * index);
    bins.set(1, level === (this.levels.get(index) as i32) + 1 ? bins.get(0) : 0);
    bins.set(0, 0);
    this.levels.set(index, level as u8);
    return level;
  }

  /** For a channel of three components. */
  addVector(pixel: i32, term: Vec3): void {
    this.add(3 * pixel, xOf(term) as f64);
    this.add(3 * pixel + 1, yOf(term) as f64);
    this.add(3 * pixel + 2, zOf(term) as f64);
  }
}

/** The channels of src/domain/channels.ts, by name. Those that the job does not record are 0. */
@unmanaged
export class Film {
  color: Sums;
  variance: Sums;
  samples: Sums;
  weight: Sums;
  albedo: Sums;
  normal: Sums;
  depth: Sums;
  keep: Sums;
  featureSamples: Sums;
  hits: Sums;
  alpha: Sums;
  catcher: Sums;
  backdrop: Sums;
  lightLayers: Sums;
}
