// A split that cuts the triangles which cross a plane, so that its sides do not overlap (Stich, Friedrich and Dietrich 2009).
import { minInt } from '../math/scalar';
import { broadcast, component, maxLanes, minLanes } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { Binning, chooseBoundary, measureSides, SplitSide } from './bins';
import { Bounds, halfArea, Reference, Run, TreeBuild } from './build';
import { Clipper } from './clip';

const SPATIAL_BINS = 8;
/** The search takes several times as long as that for an object split. It needs this much room, and this share of overlap. */
const MIN_ROOM = 32;
const MIN_OVERLAP: f32 = 0.3;
/** Of the object split's cost. The heuristic does not count the nodes that the pieces add. */
const MAX_COST_SHARE: f32 = 0.9;

export function hasRoom(build: TreeBuild, run: Run): bool {
  return build.splitsTriangles && run.limit - run.end > MIN_ROOM;
}

/** The low face of a bin. */
function planeOf(binning: Binning, axis: i32, index: i32): f32 {
  return component(binning.start, axis) + (index as f32) / component(binning.binsPerLength, axis);
}

/** Gives each of the bins from `first` to `last` its piece of the reference. */
function chop(binning: Binning, reference: Reference, axis: i32, first: i32, last: i32): void {
  const scratch = mark();
  const clipper = borrow<Clipper>();
  const piece = borrow<Bounds>();
  clipper.load(reference, axis);
  let low: f32 = -Infinity;
  for (let index = first; index <= last; index++) {
    const high: f32 = index === last ? Infinity : planeOf(binning, axis, index + 1);
    clipper.clip(low, high, piece);
    binning.bin(axis, index).include(piece.min, piece.max);
    low = high;
  }
  binning.bin(axis, first).count++;
  binning.bin(axis, first).surplus--;
  binning.bin(axis, last).surplus++;
  release(scratch);
}

function addAlong(binning: Binning, reference: Reference, axis: i32, first: i32, last: i32): void {
  if (first === last) binning.add(axis, first, reference.min(), reference.max());
  else chop(binning, reference, axis, first, last);
}

/** The area of the box that both sides of the best object split share. */
function overlapOf(objects: Binning): f32 {
  if (!(objects.cost < Infinity)) return objects.area();
  measureSides(objects);
  const min = maxLanes(objects.left.min, objects.right.min);
  const max = minLanes(objects.left.max, objects.right.max);
  return (i32x4.bitmask(f32x4.le(min, max)) & 7) === 7 ? halfArea(min, max) : 0;
}

/** Whether `space` now holds a split that beats that of `objects`, and for which the run has room. */
export function findSpatialSplit(space: Binning, objects: Binning, build: TreeBuild, run: Run): bool {
  if (!(overlapOf(objects) > MIN_OVERLAP * objects.area())) return false;
  space.layOut(objects.min, objects.max, minInt(SPATIAL_BINS, 4 + (run.size() >> 2)));
  space.emptyBins();
  for (let index = run.start; index < run.end; index++) {
    const reference = build.references.at(index);
    const first = space.binsAt(reference.min());
    const last = space.binsAt(reference.max());
    addAlong(space, reference, 0, i32x4.extract_lane(first, 0), i32x4.extract_lane(last, 0));
    addAlong(space, reference, 1, i32x4.extract_lane(first, 1), i32x4.extract_lane(last, 1));
    addAlong(space, reference, 2, i32x4.extract_lane(first, 2), i32x4.extract_lane(last, 2));
  }
  chooseBoundary(space);
  if (!(space.cost < MAX_COST_SHARE * objects.cost)) return false;
  measureSides(space);
  return space.left.count + space.right.count <= run.limit - run.start;
}

/** What it adds to the heuristic to move a reference wholly to one side, and so out of the other. */
function costOfWhole(reference: Reference, side: SplitSide, other: SplitSide): f32 {
  const grown = halfArea(minLanes(side.min, reference.min()), maxLanes(side.max, reference.max()));
  return (grown - halfArea(side.min, side.max)) * (side.count as f32) - halfArea(other.min, other.max);
}

/** Returns whether a reference that crosses the plane goes left. If it is cut, its right piece is added to the run. */
function cut(space: Binning, build: TreeBuild, run: Run, reference: Reference, plane: f32): bool {
  const scratch = mark();
  const clipper = borrow<Clipper>();
  const left = borrow<Bounds>();
  const right = borrow<Bounds>();
  clipper.load(reference, space.axis);
  clipper.clip(-Infinity, plane, left);
  clipper.clip(plane, Infinity, right);
  const leftCost = costOfWhole(reference, space.left, space.right);
  const rightCost = costOfWhole(reference, space.right, space.left);
  let goesLeft: bool = true;
  if (left.isEmpty() || right.isEmpty()) {
    goesLeft = right.isEmpty();
  } else if (leftCost < 0 || rightCost < 0 || run.end === run.limit) {
    goesLeft = leftCost < rightCost;
    (goesLeft ? space.left : space.right).include(reference.min(), reference.max());
    (goesLeft ? space.right : space.left).count--;
  } else {
    build.references.at(run.end++).set(right.min, right.max, reference.owner(), reference.number());
    reference.set(left.min, left.max, reference.owner(), reference.number());
    build.hasDuplicates = true;
  }
  release(scratch);
  return goesLeft;
}

/** Returns where the right side starts. */
export function partitionSpace(space: Binning, build: TreeBuild, run: Run): i32 {
  const plane = planeOf(space, space.axis, space.boundary);
  const planes = broadcast(plane);
  const axis = space.axis;
  let middle = run.start;
  for (let index = run.start, end = run.end; index < end; index++) {
    const reference = build.references.at(index);
    let goesLeft = (i32x4.bitmask(f32x4.lt(reference.min(), planes)) >> axis) & 1;
    if (goesLeft & (i32x4.bitmask(f32x4.gt(reference.max(), planes)) >> axis))
      goesLeft = i32(cut(space, build, run, reference, plane));
    reference.swapWith(build.references.at(middle));
    middle += goesLeft;
  }
  return middle;
}
