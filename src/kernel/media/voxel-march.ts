// Regular tracking: the integral of a grid's σt along a ray, voxel by voxel. Its cost does not depend on the density, so
// it finishes the rays on which a `Tracker` has used up its steps.
import { absLanes, andLanes, equalTo, floorLanes, greaterThan, lessOrEqual, orLanes, selectLanes } from '../math/lanes';
import { max, min } from '../math/scalar';
import {
  broadcast,
  component,
  maxComponent,
  maxLanes,
  minComponent,
  minLanes,
  minus,
  over,
  plus,
  plusScaled,
  Spectrum,
  scale,
  sum,
  times,
  Vec3,
  vec3,
} from '../math/vector';
import { borrow, borrowRecords, mark, release } from '../memory/scratch';
import { gridColorInCube } from '../textures/voxels';
import { GridMedium, rangeOf, Tracker } from './tracker';

/** No light gets through this optical depth in 32-bit floats. */
const OPAQUE: f32 = 100;
/** Simpson's rule is exact for a trilinear density. A gamma or a clipped value needs halves, to this relative error. */
const TOLERANCE: f32 = 1e-3;
const MAX_HALVINGS = 10;
const BISECTIONS = 24;
/** The fewest voxels in a window of a repeating grid, and the fewest windows in each e-fold of the distance. */
const WINDOW_VOXELS: f32 = 64;
const MIN_WINDOWS: f32 = 32;

@unmanaged
export class VoxelMarch {
  /** In the space of the grid's unit cube. It moves along the ray, so that distances from it stay small. */
  origin: Vec3;
  direction: Vec3;
  /** The optical depth so far. */
  depth: Spectrum;
  /** The march stops where one channel's depth reaches this. The other lanes are infinite. */
  goal: Spectrum;
  /** σt where it stopped. */
  extinction: Spectrum;
  medium: GridMedium;
  /** Where it stopped: from `origin` while it marches, and in the end from the ray's origin. */
  distance: f32;
  reachedGoal: bool;

  extinctionAt(t: f32): Spectrum {
    const medium = this.medium;
    const point = minLanes(medium.boxMax, maxLanes(medium.boxMin, plusScaled(this.origin, this.direction, t)));
    return times(medium.bounded(gridColorInCube(medium.density, point)), medium.extinction);
  }

  reachesGoal(added: Spectrum): bool {
    return (i32x4.bitmask(greaterThan(plus(this.depth, added), this.goal)) & 7) !== 0;
  }

  isOpaque(): bool {
    return (
      minComponent(selectLanes(this.depth, broadcast(OPAQUE), greaterThan(this.medium.extinction, broadcast(0)))) >=
      OPAQUE
    );
  }
}

/** All bits set for the axes along which the grid repeats or mirrors. */
function periodicAxes(medium: GridMedium): v128 {
  return equalTo(medium.lastCell, broadcast(Infinity));
}

/** The first distance beyond `t` at which the ray meets a wall. The walls are at (index + `offset`) / `size`. */
function nextWall(march: VoxelMarch, direction: Vec3, size: Vec3, offset: f32, t: f32): f32 {
  const rising = greaterThan(direction, broadcast(0));
  const start = minus(times(march.origin, size), broadcast(offset));
  const speed = times(direction, size);
  // Mirrored so that every axis rises.
  const from = selectLanes(start, minus(size, start), rising);
  const rate = absLanes(speed);
  const periodic = periodicAxes(march.medium);
  const ahead = plus(floorLanes(plusScaled(from, rate, t)), broadcast(1));
  const rounded = plus(ahead, andLanes(broadcast(1), lessOrEqual(over(minus(ahead, from), rate), broadcast(t))));
  const wall = selectLanes(rounded, maxLanes(broadcast(0), rounded), periodic);
  const exists = andLanes(
    greaterThan(rate, broadcast(0)),
    orLanes(periodic, lessOrEqual(wall, plus(size, broadcast(1)))),
  );
  return max(t * 1.0000002, minComponent(selectLanes(over(minus(wall, from), rate), broadcast(Infinity), exists)));
}

/** Between two such walls the density is one polynomial. */
function nextVoxel(march: VoxelMarch, direction: Vec3, t: f32): f32 {
  const lattice = march.medium.density.lattice;
  return nextWall(march, direction, lattice.size, lattice.nearest ? 0 : 0.5, t);
}

function simpson(first: Spectrum, middle: Spectrum, last: Spectrum, length: f32): Spectrum {
  return scale(plusScaled(plus(first, last), middle, 4), length / 6);
}

/** A part of the ray, with σt at its start, in its middle and at its end. */
@unmanaged
class Interval {
  first: Spectrum;
  middle: Spectrum;
  last: Spectrum;
  start: f32;
  end: f32;
  halvings: i32;
  /** Keeps the records aligned for vectors. */
  padding: i32;

  set(start: f32, end: f32, first: Spectrum, middle: Spectrum, last: Spectrum, halvings: i32): void {
    this.first = first;
    this.middle = middle;
    this.last = last;
    this.start = start;
    this.end = end;
    this.halvings = halvings;
  }
}

/** The optical depth from `a` to `b`, by adaptive Simpson quadrature. */
function depthOver(march: VoxelMarch, a: f32, b: f32): Spectrum {
  const scratch = mark();
  const stack = borrowRecords<Interval>(MAX_HALVINGS + 1);
  stack.at(0).set(a, b, march.extinctionAt(a), march.extinctionAt(0.5 * (a + b)), march.extinctionAt(b), 0);
  let depth = broadcast(0);
  for (let top = 0; top >= 0; ) {
    const part = stack.at(top);
    const half: f32 = 0.5 * (part.end - part.start);
    const left = march.extinctionAt(part.start + 0.5 * half);
    const right = march.extinctionAt(part.end - 0.5 * half);
    const fine = plus(simpson(part.first, left, part.middle, half), simpson(part.middle, right, part.last, half));
    const error = absLanes(minus(fine, simpson(part.first, part.middle, part.last, part.end - part.start)));
    if (part.halvings < MAX_HALVINGS && maxComponent(minus(error, scale(fine, TOLERANCE))) > 0) {
      stack.at(++top).set(part.start, part.start + half, part.first, left, part.middle, part.halvings + 1);
      part.set(part.start + half, part.end, part.middle, right, part.last, part.halvings + 1);
    } else {
      depth = plus(depth, fine);
      top--;
    }
  }
  release(scratch);
  return depth;
}

/** Crosses a stretch of constant σt. Like the functions below, it returns whether it reached the goal. */
function crossEvenly(march: VoxelMarch, start: f32, length: f32, extinction: Spectrum): bool {
  const stops = march.reachesGoal(scale(extinction, length));
  const step = stops ? minComponent(over(minus(march.goal, march.depth), extinction)) : length;
  march.depth = plusScaled(march.depth, extinction, step);
  march.extinction = extinction;
  march.distance = start + step;
  return stops;
}

function crossVoxel(march: VoxelMarch, a: f32, b: f32, isConstant: bool): bool {
  if (isConstant) return crossEvenly(march, a, b - a, march.extinctionAt(0.5 * (a + b)));
  let added = depthOver(march, a, b);
  if (!march.reachesGoal(added)) {
    march.depth = plus(march.depth, added);
    return false;
  }
  for (let step = 0; step < BISECTIONS; step++) {
    const middle: f32 = 0.5 * (a + b);
    added = depthOver(march, a, middle);
    if (march.reachesGoal(added)) b = middle;
    else {
      march.depth = plus(march.depth, added);
      a = middle;
    }
  }
  march.extinction = maxLanes(march.extinctionAt(a), march.extinctionAt(b));
  march.distance = b;
  return true;
}

/** From the march's origin. A coarse cell of one density is crossed in one step. */
function crossCells(march: VoxelMarch, length: f32): bool {
  const medium = march.medium;
  const size = medium.coarse.size;
  let t: f32 = 0;
  while (t < length && !march.isOpaque()) {
    const exit = min(length, nextWall(march, march.direction, size, 0, t));
    const cell = floorLanes(times(plusScaled(march.origin, march.direction, 0.5 * (t + exit)), size));
    const range = rangeOf(medium, minLanes(medium.lastCell, maxLanes(medium.firstCell, cell)));
    const isEven = range.low === range.high;
    while (t < exit) {
      const next = isEven ? exit : min(exit, nextVoxel(march, march.direction, t));
      if (crossVoxel(march, t, next, isEven || medium.density.lattice.nearest)) return true;
      t = next;
    }
  }
  return false;
}

function coordinateAt(tracker: Tracker, axis: i32, t: f64): f32 {
  const coordinate = (component(tracker.origin, axis) as f64) + (component(tracker.direction, axis) as f64) * t;
  // Two cubes are a whole period of a mirrored grid too.
  const periods = component(tracker.medium.lastCell, axis) === Infinity ? floor<f64>(0.5 * coordinate) : 0;
  return (coordinate - 2 * periods) as f32;
}

function moveTo(march: VoxelMarch, tracker: Tracker, t: f64): void {
  march.origin = vec3(coordinateAt(tracker, 0, t), coordinateAt(tracker, 1, t), coordinateAt(tracker, 2, t));
}

/** Crosses `stride` from `t` with the mean σt of the window in its middle. */
function crossByWindow(march: VoxelMarch, tracker: Tracker, t: f64, stride: f32, window: f32): bool {
  const depth = march.depth;
  const goal = march.goal;
  moveTo(march, tracker, t + 0.5 * ((stride - window) as f64));
  march.depth = broadcast(0);
  march.goal = broadcast(Infinity);
  crossCells(march, window);
  const mean = over(march.depth, broadcast(window));
  march.depth = depth;
  march.goal = goal;
  return crossEvenly(march, 0, stride, mean);
}

/** Shortens a stride to the next voxel along the axes that the ray crosses too slowly for a window to average them. */
function withinSlowVoxel(march: VoxelMarch, stride: f32): f32 {
  const voxels = scale(times(absLanes(march.direction), march.medium.density.lattice.size), stride);
  const averaged = andLanes(periodicAxes(march.medium), greaterThan(voxels, broadcast(8)));
  return min(stride, nextVoxel(march, v128.andnot(march.direction, averaged), 0));
}

/**
 * A repeating grid has no end, so the ray is cut into windows of whole periods. The first are all integrated. After
 * those, each stands for a stride that grows with the distance, and the cost grows only with its logarithm.
 */
function marchOn(march: VoxelMarch, tracker: Tracker): bool {
  const speeds = absLanes(march.direction);
  const periodicSpeed = maxComponent(andLanes(speeds, periodicAxes(march.medium)));
  const voxels = maxComponent(march.medium.density.lattice.size);
  const window: f32 = (2 * ceil<f32>((0.5 * WINDOW_VOXELS) / voxels)) / periodicSpeed;
  // Along one axis alone all windows are alike.
  const alongOneAxis = sum(andLanes(broadcast(1), greaterThan(speeds, broadcast(0)))) === 1;
  const growth: f32 = alongOneAxis ? 1 : 1 / max(MIN_WINDOWS, voxels);
  const start = tracker.distance() as f64;
  const length = (tracker.end as f64) - start;
  for (let done: f64 = 0; done < length && !march.isOpaque(); ) {
    const t = start + done;
    const rest = (length - done) as f32;
    moveTo(march, tracker, t);
    const stride = min(rest, max(window, withinSlowVoxel(march, growth * (done as f32))));
    if (stride > window ? crossByWindow(march, tracker, t, stride, window) : crossCells(march, stride)) {
      march.distance = (t + (march.distance as f64)) as f32;
      return true;
    }
    done = stride < rest ? Math.max(done + (stride as f64), done * (1 + 1e-12)) : length;
  }
  return false;
}

/** Goes on from where the tracker is to the end of its ray, or to the `goal`: then `reachedGoal` is set. */
export function borrowMarch(tracker: Tracker, goal: Spectrum): VoxelMarch {
  const march = borrow<VoxelMarch>();
  march.medium = tracker.medium;
  // Nothing changes along an axis that has one cell.
  march.direction = andLanes(tracker.direction, greaterThan(tracker.medium.lastCell, tracker.medium.firstCell));
  march.depth = broadcast(0);
  march.goal = goal;
  march.reachedGoal = marchOn(march, tracker);
  return march;
}
