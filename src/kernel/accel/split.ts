// The binary tree, from the top down, by the surface area heuristic.
import { maxInt, minInt } from '../math/scalar';
import { broadcast, maxComponent, maxLanes, minLanes, minus, plus, sum } from '../math/vector';
import { copyRecord, Records } from '../memory/arrays';
import { borrow, borrowRecords, mark, release } from '../memory/scratch';
import { LEAF_WIDTH } from '../records/tree';
import { Binning, borrowBinning } from './bins';
import { Branch, faceAreas, HEURISTIC_DEPTH, leafBranch, MAX_DEPTH, Reference, Run, TreeBuild } from './build';
import { findObjectSplit, layOutObjectBins, partitionObjects } from './object-split';
import { findSpatialSplit, hasRoom, partitionSpace } from './spatial-split';

/**
 * Triangles that would fit in one leaf are split all the same if that lessens their area, as at the corner of a room.
 * It is worth the memory only for leaves with this share of the whole tree's area, and for so many in each task.
 */
const LARGE_LEAF_SHARE: f32 = 1e-3;
const MIN_SPARE_LEAVES = 256;
const REFERENCES_PER_SPARE_LEAF = 32;
/** Of a leaf's size. Rounding can make a smaller triangle seem pierced by a ray that passes the leaf far from it. */
const MIN_TRIANGLE_SHARE: f32 = 1e-3;
/** A side gets no more room than this for each reference, so that a vast ground leaves some for the rest. */
const MAX_ROOM_PER_REFERENCE = 8;

/** What one task needs to split runs. */
@unmanaged
export class Splitter {
  objects: Binning;
  space: Binning;
  /** How many more large leaves may be split. */
  spareLeaves: i32;
}

export function borrowSplitter(build: TreeBuild, run: Run): Splitter {
  const splitter = borrow<Splitter>();
  const leafShift = build.ofTriangles ? ctz(LEAF_WIDTH) : 0;
  splitter.objects = borrowBinning(leafShift);
  splitter.space = borrowBinning(leafShift);
  splitter.spareLeaves = MIN_SPARE_LEAVES + run.size() / REFERENCES_PER_SPARE_LEAF;
  return splitter;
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

/** Partitions a run, which may grow, and returns where its right side starts; or 0, if the run is to be a leaf. */
function partitionRun(build: TreeBuild, splitter: Splitter, run: Run): i32 {
  if (run.size() === 1) return 0;
  const objects = splitter.objects;
  const leafShift = objects.leafShift;
  layOutObjectBins(objects, build.references, run);
  const area = objects.area();
  if (run.depth === 0) build.area = area;
  const areFew = run.size() <= 1 << leafShift;
  const fitsLeaf = areFew && !(build.separatesSizes && dwarfsTriangle(build.references, run.start, run.end));
  if (fitsLeaf && (area <= LARGE_LEAF_SHARE * build.area || splitter.spareLeaves === 0)) return 0;
  let splitsSpace: bool = false;
  if (run.depth < HEURISTIC_DEPTH) {
    findObjectSplit(objects, build.references, run);
    splitsSpace = hasRoom(build, run) && findSpatialSplit(splitter.space, objects, build, run);
  }
  if (fitsLeaf && !((splitsSpace ? splitter.space.cost : objects.cost) < area)) return 0;
  if (fitsLeaf) splitter.spareLeaves--;
  if (splitsSpace) {
    const middle = partitionSpace(splitter.space, build, run);
    if (middle > run.start && middle < run.end) return middle;
    // All went to one side and none was cut, so the other split still holds.
  }
  if (objects.cost < Infinity) return partitionObjects(objects, build.references, run);
  return run.start + (areFew ? 1 : ((((run.size() - 1) >> leafShift) + 1) >> 1) << leafShift);
}

function summedArea(references: Records<Reference>, start: i32, end: i32): f32 {
  let areas = broadcast(0);
  for (let index = start; index < end; index++)
    areas = plus(areas, faceAreas(references.at(index).min(), references.at(index).max()));
  return sum(areas);
}

/** The left side's share of the run's room. Large boxes gain most by being cut, so it goes by their summed area. */
function leftRoom(references: Records<Reference>, run: Run, middle: i32): i32 {
  const room = run.limit - run.end;
  const left = summedArea(references, run.start, middle);
  const share = left / (left + summedArea(references, middle, run.end));
  const wanted = maxInt(((room as f32) * share) as i32, room - MAX_ROOM_PER_REFERENCE * (run.end - middle));
  return minInt(minInt(wanted, room), MAX_ROOM_PER_REFERENCE * (middle - run.start));
}

function attach(build: TreeBuild, run: Run, branch: Branch): void {
  const parent = run.parent;
  if (!parent) build.top = branch;
  else if (run.isLeft) parent.left = branch;
  else parent.right = branch;
}

/** Sets the ranges of the run's two sides. False if the run has become a leaf instead. */
export function splitRun(build: TreeBuild, splitter: Splitter, run: Run, left: Run, right: Run): bool {
  const middle = partitionRun(build, splitter, run);
  if (middle === 0) {
    attach(build, run, leafBranch(run.start, run.size()));
    return false;
  }
  const references = build.references;
  const room = hasRoom(build, run) ? leftRoom(references, run, middle) : 0;
  // The order within a side does not matter, so only its first references move, to its end.
  const moved = minInt(room, run.end - middle);
  for (let index = 0; index < moved; index++)
    copyRecord<Reference>(references.at(run.end + room - moved + index), references.at(middle + index));
  left.start = run.start;
  left.end = middle;
  left.limit = middle + room;
  right.start = middle + room;
  right.end = run.end + room;
  right.limit = run.limit;
  return true;
}

/** Makes the binary node of a run that has just been split. */
export function joinSides(build: TreeBuild, splitter: Splitter, run: Run, left: Run, right: Run, index: i32): void {
  attach(build, run, index);
  const binary = build.binaryNodes.at(index);
  binary.costs().set(0, splitter.objects.area());
  binary.size = run.size();
  left.depth = run.depth + 1;
  left.parent = binary;
  left.isLeft = true;
  right.depth = run.depth + 1;
  right.parent = binary;
  right.isLeft = false;
}

/** Splits a run down to its leaves. Returns how many binary nodes it has made, from the index of the run's start on. */
export function splitWhole(build: TreeBuild, splitter: Splitter, whole: Run): i32 {
  const scratch = mark();
  const run = borrow<Run>();
  const waiting = borrowRecords<Run>(MAX_DEPTH + 2);
  copyRecord<Run>(waiting.at(0), whole);
  let made = 0;
  for (let count = 1; count > 0; ) {
    copyRecord<Run>(run, waiting.at(--count));
    const left = waiting.at(count + 1);
    const right = waiting.at(count);
    if (!splitRun(build, splitter, run, left, right)) continue;
    joinSides(build, splitter, run, left, right, whole.start + made++);
    count += 2;
  }
  release(scratch);
  return made;
}
