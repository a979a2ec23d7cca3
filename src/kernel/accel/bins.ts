// The surface area heuristic over equal bins along all three axes (Wald 2007).
import { broadcast, maxLanes, minLanes, minus, over, plus, times, Vec3 } from '../math/vector';
import { Records } from '../memory/arrays';
import { borrow, borrowRecords } from '../memory/scratch';
import { Bounds, halfArea } from './build';

export const MAX_BINS = 32;

@unmanaged
export class Bin extends Bounds {
  /** The references that start in it. */
  count: i32;
  /** How many more end in it than start. It is 0 unless references are cut at the bins' faces. */
  surplus: i32;
  /** Of this bin and those above it. */
  costAbove: f32;
  /** Keeps the records aligned for vectors. */
  padding: i32;
}

/** One side of a split. */
@unmanaged
export class SplitSide extends Bounds {
  count: i32;
}

/** As `Bounds`, it is the box of the run. */
@unmanaged
export class Binning extends Bounds {
  start: Vec3;
  binsPerLength: Vec3;
  bins: Records<Bin>;
  binCount: i32;
  /** The logarithm of how many references fill a leaf. */
  leafShift: i32;
  /** The best split so far puts the bins below `boundary` on the left. */
  axis: i32;
  boundary: i32;
  cost: f32;
  /** Around the doubled centres of the references, for an object split. */
  centers: Bounds;
  /** They are set by `measureSides`. */
  left: SplitSide;
  right: SplitSide;

  area(): f32 {
    return halfArea(this.min, this.max);
  }

  layOut(min: Vec3, max: Vec3, binCount: i32): void {
    this.binCount = binCount;
    this.start = min;
    this.binsPerLength = over(broadcast((binCount as f32) * 0.999), maxLanes(minus(max, min), broadcast(1e-30)));
    this.cost = Infinity;
  }

  emptyBins(): void {
    for (let index = 0; index < 3 * this.binCount; index++) {
      const bin = this.bins.at(index);
      bin.clear();
      bin.count = 0;
      bin.surplus = 0;
    }
  }

  /** The point's bin along each axis, as integers. */
  binsAt(point: Vec3): v128 {
    const place = times(minus(point, this.start), this.binsPerLength);
    // Adding 1.5·2²³ leaves the nearest integer in the low bits, and is quicker than a saturating conversion.
    return v128.and(plus(minus(place, broadcast(0.5)), broadcast(12582912)), i32x4.splat(MAX_BINS - 1));
  }

  bin(axis: i32, index: i32): Bin {
    return this.bins.at(3 * index + axis);
  }

  add(axis: i32, index: i32, min: Vec3, max: Vec3): void {
    const bin = this.bin(axis, index);
    bin.include(min, max);
    bin.count++;
  }
}

export function borrowBinning(leafShift: i32): Binning {
  const binning = borrow<Binning>();
  binning.bins = borrowRecords<Bin>(3 * MAX_BINS);
  binning.centers = borrow<Bounds>();
  binning.left = borrow<SplitSide>();
  binning.right = borrow<SplitSide>();
  binning.leafShift = leafShift;
  return binning;
}

/** A leaf costs the same however full it is, so references count by the leaves that they need. */
function costOf(min: Vec3, max: Vec3, count: i32, leafShift: i32): f32 {
  return halfArea(min, max) * (((count + (1 << leafShift) - 1) >> leafShift) as f32);
}

/** A side with nothing on it costs ∞·0, which never wins. */
function sweep(binning: Binning, axis: i32): void {
  const leafShift = binning.leafShift;
  let min = broadcast(Infinity);
  let max = broadcast(-Infinity);
  let count = 0;
  for (let index = binning.binCount - 1; index > 0; index--) {
    const bin = binning.bin(axis, index);
    min = minLanes(min, bin.min);
    max = maxLanes(max, bin.max);
    count += bin.count + bin.surplus;
    bin.costAbove = costOf(min, max, count, leafShift);
  }
  min = broadcast(Infinity);
  max = broadcast(-Infinity);
  count = 0;
  for (let boundary = 1; boundary < binning.binCount; boundary++) {
    const bin = binning.bin(axis, boundary - 1);
    min = minLanes(min, bin.min);
    max = maxLanes(max, bin.max);
    count += bin.count;
    const cost = costOf(min, max, count, leafShift) + binning.bin(axis, boundary).costAbove;
    if (cost < binning.cost) {
      binning.cost = cost;
      binning.axis = axis;
      binning.boundary = boundary;
    }
  }
}

export function chooseBoundary(binning: Binning): void {
  for (let axis = 0; axis < 3; axis++) sweep(binning, axis);
}

export function measureSides(binning: Binning): void {
  binning.left.clear();
  binning.right.clear();
  binning.left.count = 0;
  binning.right.count = 0;
  for (let index = 0; index < binning.binCount; index++) {
    const bin = binning.bin(binning.axis, index);
    const isLeft = index < binning.boundary;
    const side = isLeft ? binning.left : binning.right;
    side.include(bin.min, bin.max);
    side.count += isLeft ? bin.count : bin.count + bin.surplus;
  }
}
