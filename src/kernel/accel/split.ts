// The binary tree, from the top down, by the surface area heuristic over bins (Wald 2007).
import { minInt } from '../math/scalar';
import { broadcast, maxComponent, maxLanes, minLanes, minus, over, plus, times, Vec3 } from '../math/vector';
import { Records } from '../memory/arrays';
import { borrow, borrowRecords, mark, release } from '../memory/scratch';
import { LEAF_WIDTH } from '../records/tree';
import { BinaryNode, Bounds, HEURISTIC_DEPTH, halfArea, leafBranch, MAX_DEPTH, Reference, TreeBuild } from './build';
import { computeCosts } from './collapse';

const MAX_BINS = 32;
/**
 * Triangles that would fit in one leaf are split all the same if that lessens their area, as at the corner of a room.
 * It is worth the memory only for leaves with this share of the whole tree's area, and for so many of them.
 */
const LARGE_LEAF_SHARE: f32 = 1e-4;
const MIN_SPARE_LEAVES = 8192;
const REFERENCES_PER_SPARE_LEAF = 32;
/** Of a leaf's size. Rounding can make a smaller triangle seem pierced by a ray that passes the leaf far from it. */
const MIN_TRIANGLE_SHARE: f32 = 1e-3;

@unmanaged
class Bin extends Bounds {
  count: i32;
  /** Of this bin and those above it. */
  costAbove: f32;
  /** Keeps the records aligned for vectors. */
  padding: f64;
}

/** Equal bins across the centres of a run of references, along all three axes. Centres are kept doubled. */
@unmanaged
class Binning {
  start: Vec3;
  binsPerLength: Vec3;
  bins: Records<Bin>;
  binCount: i32;
  /** Of the run's box. */
  area: f32;
  /** The best split so far puts the bins below `boundary` on the left. */
  axis: i32;
  boundary: i32;
  cost: f32;
  /** For the whole build: the area from which a leaf is large, and how many more of those may be split. */
  largeArea: f32;
  spareLeaves: i32;

  /** The reference's bin along each axis, as integers. */
  binsOf(reference: Reference): v128 {
    const place = times(minus(plus(reference.min(), reference.max()), this.start), this.binsPerLength);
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

function layOutBins(binning: Binning, references: Records<Reference>, start: i32, end: i32): void {
  let min = broadcast(Infinity);
  let max = broadcast(-Infinity);
  let centerMin = min;
  let centerMax = max;
  for (let index = start; index < end; index++) {
    const reference = references.at(index);
    const center = plus(reference.min(), reference.max());
    min = minLanes(min, reference.min());
    max = maxLanes(max, reference.max());
    centerMin = minLanes(centerMin, center);
    centerMax = maxLanes(centerMax, center);
  }
  const binCount = minInt(MAX_BINS, 4 + ((end - start) >> 2));
  binning.area = halfArea(min, max);
  binning.binCount = binCount;
  binning.start = centerMin;
  binning.binsPerLength = over(
    broadcast((binCount as f32) * 0.999),
    maxLanes(minus(centerMax, centerMin), broadcast(1e-30)),
  );
  for (let index = 0; index < 3 * binCount; index++) {
    binning.bins.at(index).clear();
    binning.bins.at(index).count = 0;
  }
}

function fillBins(binning: Binning, references: Records<Reference>, start: i32, end: i32): void {
  for (let index = start; index < end; index++) {
    const reference = references.at(index);
    const bins = binning.binsOf(reference);
    const min = reference.min();
    const max = reference.max();
    binning.add(0, i32x4.extract_lane(bins, 0), min, max);
    binning.add(1, i32x4.extract_lane(bins, 1), min, max);
    binning.add(2, i32x4.extract_lane(bins, 2), min, max);
  }
}

/** A leaf costs the same however full it is, so references count by the leaves that they need. */
function costOf(min: Vec3, max: Vec3, count: i32, leafShift: i32): f32 {
  return halfArea(min, max) * (((count + (1 << leafShift) - 1) >> leafShift) as f32);
}

/** A side with nothing on it costs ∞·0, which never wins. */
function sweep(binning: Binning, axis: i32, leafShift: i32): void {
  let min = broadcast(Infinity);
  let max = broadcast(-Infinity);
  let count = 0;
  for (let index = binning.binCount - 1; index > 0; index--) {
    const bin = binning.bin(axis, index);
    min = minLanes(min, bin.min);
    max = maxLanes(max, bin.max);
    count += bin.count;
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

/** Returns where the right side starts. Every reference is swapped, as that is cheaper than a branch. */
function partition(binning: Binning, references: Records<Reference>, start: i32, end: i32): i32 {
  const boundary = i32x4.splat(binning.boundary);
  const axis = binning.axis;
  let middle = start;
  for (let index = start; index < end; index++) {
    const reference = references.at(index);
    const goesLeft = (i32x4.bitmask(i32x4.lt_s(binning.binsOf(reference), boundary)) >> axis) & 1;
    const other = references.at(middle);
    const min = reference.minAndOwner;
    const max = reference.maxAndNumber;
    reference.minAndOwner = other.minAndOwner;
    reference.maxAndNumber = other.maxAndNumber;
    other.minAndOwner = min;
    other.maxAndNumber = max;
    middle += goesLeft;
  }
  return middle;
}

function dwarfsTriangle(references: Records<Reference>, start: i32, end: i32): bool {
  let min = broadcast(Infinity);
  let max = broadcast(-Infinity);
  let minSize: f32 = Infinity;
  for (let index = start; index < end; index++) {
    const reference = references.at(index);
    min = minLanes(min, reference.min());
    max = maxLanes(max, reference.max());
    minSize = f32.min(minSize, maxComponent(minus(reference.max(), reference.min())));
  }
  return minSize < MIN_TRIANGLE_SHARE * maxComponent(minus(max, min));
}

/** Partitions a run of references and returns where its right side starts; or 0, if the run is to be a leaf. */
function splitRun(build: TreeBuild, binning: Binning, start: i32, end: i32, depth: i32): i32 {
  const leafShift = build.ofTriangles ? ctz(LEAF_WIDTH) : 0;
  if (end - start === 1) return 0;
  layOutBins(binning, build.references, start, end);
  const area = binning.area;
  if (depth === 0) binning.largeArea = area * LARGE_LEAF_SHARE;
  const areFew = end - start <= 1 << leafShift;
  const fitsLeaf = areFew && !(build.separatesSizes && dwarfsTriangle(build.references, start, end));
  if (fitsLeaf && (area <= binning.largeArea || binning.spareLeaves === 0)) return 0;
  binning.cost = Infinity;
  if (depth < HEURISTIC_DEPTH) {
    fillBins(binning, build.references, start, end);
    for (let axis = 0; axis < 3; axis++) sweep(binning, axis, leafShift);
  }
  if (fitsLeaf && !(binning.cost < area)) return 0;
  if (fitsLeaf) binning.spareLeaves--;
  const half = areFew ? 1 : ((((end - start - 1) >> leafShift) + 1) >> 1) << leafShift;
  return binning.cost < Infinity ? partition(binning, build.references, start, end) : start + half;
}

/** References that are still to be split. */
@unmanaged
class Run {
  start: i32;
  end: i32;
  depth: i32;
  /** The binary node above it, or null at the top, and which side of that binary node it is. */
  parent: BinaryNode | null;
  isLeft: bool;

  set(start: i32, end: i32, depth: i32, parent: BinaryNode | null, isLeft: bool): void {
    this.start = start;
    this.end = end;
    this.depth = depth;
    this.parent = parent;
    this.isLeft = isLeft;
  }
}

/** Reorders the references, of which there must be at least one, and fills in `binaryNodes` and `top`. */
export function splitReferences(build: TreeBuild): void {
  const scratch = mark();
  const binning = borrow<Binning>();
  binning.bins = borrowRecords<Bin>(3 * MAX_BINS);
  binning.spareLeaves = MIN_SPARE_LEAVES + build.referenceCount / REFERENCES_PER_SPARE_LEAF;
  const runs = borrowRecords<Run>(MAX_DEPTH + 2);
  runs.at(0).set(0, build.referenceCount, 0, null, false);
  for (let count = 1; count > 0; ) {
    const run = runs.at(--count);
    const middle = splitRun(build, binning, run.start, run.end, run.depth);
    const branch = middle === 0 ? leafBranch(run.start, run.end - run.start) : build.binaryCount++;
    const parent = run.parent;
    if (!parent) build.top = branch;
    else if (run.isLeft) parent.left = branch;
    else parent.right = branch;
    if (middle === 0) continue;
    const binary = build.binaryNodes.at(branch);
    binary.costs().set(0, binning.area);
    // The right side takes the place of the run, so the left side is read from it first.
    runs.at(count + 1).set(run.start, middle, run.depth + 1, binary, true);
    run.set(middle, run.end, run.depth + 1, binary, false);
    count += 2;
  }
  // Every binary node comes before those below it.
  for (let index = build.binaryCount - 1; index >= 0; index--) computeCosts(build, build.binaryNodes.at(index));
  release(scratch);
}
