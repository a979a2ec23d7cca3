// Sums whose bits do not depend on the order or the grouping of their terms: the binned sums of Demmel and Nguyen,
// "Parallel Reproducible Summation" (2015), with two bins. src/kernel/records/sums.ts adds terms in the same way.
//
// The binary digits of a number are cut into bins of 24, at the same places for every number. A sum keeps two of them:
// the coarse bin, which holds the first digit of its largest term, and the fine bin below that. Every term is rounded
// to the fine bin and added as two whole numbers, which is exact. When a larger term arrives, the coarse bin becomes the
// fine one, and holds just what it would have held had that term come first.
//
// So no term loses more than 2⁻²⁴ of the largest, at any magnitude. The bins are exact for 2³⁰ terms of any sign. Beyond
// that they may round as any double does, but cannot overflow.

/** Many sums side by side. */
export interface Sums {
  /** For each sum, which bin is its coarse one. */
  readonly levels: Uint8Array;
  /** For each sum, its coarse bin and then its fine one. They are 32-bit integers if all fit, as 255 terms always do. */
  readonly bins: Int32Array | Float64Array;
}

const BIN_SIZE = 2 ** 24;
/** The value of 1 in the coarse bin, by level. The lowest holds the square of any float, and radiances near 1 share one. */
const UNITS = Float64Array.from({ length: 56 }, (_, level) => 2 ** (24 * level - 304));
const SCALES = UNITS.map((unit) => 1 / unit);

/** To the nearest whole number, with ties to even as in the kernel. `value` must be within 2³¹ of 0. */
const nearest = (value: number): number => (value + 1.5 * 2 ** 52 - 1.5 * 2 ** 52) | 0;

/** The lowest level at which a finite `term` is less than half of the coarse bin's size. */
function levelOf(term: number): number {
  let level = 0;
  while (Math.abs(term) * SCALES[level] >= BIN_SIZE / 2) level++;
  return level;
}

const isInt32 = (value: number): boolean => value === (value | 0);

export const zeroSums = (length: number): Sums => ({
  levels: new Uint8Array(length),
  bins: new Int32Array(2 * length),
});

/** Adds to a copy of some sums. */
export class Accumulator {
  private readonly levels: Uint8Array;
  private bins: Sums['bins'];

  constructor({ levels, bins }: Sums) {
    this.levels = levels.slice();
    this.bins = bins.slice();
  }

  /** A term that is not finite is left out. */
  addTerm(index: number, term: number): void {
    let scaled = term * SCALES[this.levels[index]];
    if (!(Math.abs(scaled) < BIN_SIZE / 2)) {
      if (!Number.isFinite(term)) return;
      this.raise(index, levelOf(term));
      scaled = term * SCALES[this.levels[index]];
    }
    const coarse = nearest(scaled);
    this.addBins(index, coarse, nearest((scaled - coarse) * BIN_SIZE));
  }

  /** They must be as many as its own. */
  addSums({ levels, bins }: Sums): void {
    const ownLevels = this.levels;
    for (let index = 0; index < levels.length; index++) {
      const level = levels[index];
      if (level > ownLevels[index]) this.raise(index, level);
      if (level === ownLevels[index]) this.addBins(index, bins[2 * index], bins[2 * index + 1]);
      else if (level === ownLevels[index] - 1) this.addBins(index, 0, bins[2 * index]);
    }
  }

  /** The sums so far. Nothing may be added afterwards. */
  finish(): Sums {
    const { levels, bins } = this;
    return { levels, bins: bins instanceof Float64Array && bins.every(isInt32) ? new Int32Array(bins) : bins };
  }

  private raise(index: number, level: number): void {
    const { levels, bins } = this;
    bins[2 * index + 1] = level === levels[index] + 1 ? bins[2 * index] : 0;
    bins[2 * index] = 0;
    levels[index] = level;
  }

  private addBins(index: number, coarse: number, fine: number): void {
    let { bins } = this;
    const coarseSum = bins[2 * index] + coarse;
    const fineSum = bins[2 * index + 1] + fine;
    if (!(isInt32(coarseSum) && isInt32(fineSum)) && bins instanceof Int32Array) {
      bins = new Float64Array(bins);
      this.bins = bins;
    }
    bins[2 * index] = coarseSum;
    bins[2 * index + 1] = fineSum;
  }
}

/** Associative and commutative. */
export function addSums(a: Sums, b: Sums): Sums {
  const total = new Accumulator(a);
  total.addSums(b);
  return total.finish();
}

export function totalAt({ levels, bins }: Sums, index: number): number {
  return (bins[2 * index] + bins[2 * index + 1] / BIN_SIZE) * UNITS[levels[index]];
}

/** Whether `sums` are `length` sums of finite terms. */
export function areSound({ levels, bins }: Sums, length: number): boolean {
  if (levels.length !== length || bins.length !== 2 * length) return false;
  for (let at = 0; at < length; at++) if (levels[at] >= UNITS.length) return false;
  return bins instanceof Int32Array || bins.every(Number.isInteger);
}
