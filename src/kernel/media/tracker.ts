// Tentative collisions along a ray through a grid, at a rate that bounds the true one in each cell of a coarser grid.

import { log } from '../math/elementary';
import { andLanes, equalTo, floorLanes, greaterThan, orLanes, selectLanes } from '../math/lanes';
import { Random } from '../math/random';
import { max, min } from '../math/scalar';
import {
  broadcast,
  maxComponent,
  maxLanes,
  minComponent,
  minLanes,
  minus,
  over,
  plus,
  plusScaled,
  Spectrum,
  sum,
  times,
  Vec3,
} from '../math/vector';
import { Records } from '../memory/arrays';
import { borrow } from '../memory/scratch';
import { Lattice, Wrap } from '../records/lattice';
import { FARTHEST, Medium } from '../records/medium';
import { Ray } from '../records/ray';
import { GridTexture } from '../records/texture';
import { gridColorInCube } from '../textures/voxels';

/** Bounds on the density, over all channels and all of one coarse cell. */
@unmanaged
export class DensityRange {
  readonly low: f32;
  readonly high: f32;
}

@unmanaged
export class GridMedium extends Medium {
  /** The box outside which the density is 0, in the space of the grid's unit cube. It may be infinite. */
  readonly boxMin: Vec3;
  readonly boxMax: Vec3;
  /** The coarse cells that reach to the sides of that box. Cells −1 and `size` hold all that is clamped. */
  readonly firstCell: Vec3;
  readonly lastCell: Vec3;
  /** From one cell's place in `ranges` to the next, along each axis. */
  readonly rangeStrides: Vec3;
  /** For each channel, the density beyond which a free path would be lost in the rounding of a position. */
  readonly maxDensity: Spectrum;
  readonly density: GridTexture;
  readonly coarse: Lattice;
  /** Starting at the cell (−1, −1, −1). */
  readonly ranges: Records<DensityRange>;
  /** A σt that suits the thin parts of a grid whose mean is opaque many times over; otherwise 0. */
  readonly thinExtinction: f32;

  /** The density that a value of the grid stands for. */
  bounded(value: Spectrum): Spectrum {
    return minLanes(this.maxDensity, maxLanes(broadcast(0), value));
  }
}

/** The steps that a ray may take before voxel-march.ts takes over. A cell is one step, and a collision is many. */
const MAX_STEPS = 1 << 16;
const MAX_COLLISIONS = 512;
/** Where one cell alone has room for more collisions than that, a few tell that its bound is far above the density. */
const MAX_DENSE_COLLISIONS = 16;

@unmanaged
export class Tracker {
  /** The ray, in the space of the grid's unit cube; distances along it are still the kernel's. */
  origin: Vec3;
  direction: Vec3;
  /** Distance along the ray for one cell along each axis; negative where the index falls. */
  perCell: Vec3;
  cell: Vec3;
  /** Where the ray leaves the cell's slab along each axis. */
  exits: Vec3;
  /** The most density that is tracked in this cell. */
  ceiling: Spectrum;
  medium: GridMedium;
  random: Random;
  /** Where the ray enters the cell, how far it goes in it, and how much of that is done. */
  entry: f32;
  span: f32;
  done: f32;
  end: f32;
  /** The density that is left out of the tracking in this cell, and the integral of that so far. */
  control: f32;
  controlColumn: f32;
  /** The rate of collisions that covers `ceiling`. */
  majorant: f32;
  steps: i32;
  /** Whether to leave out each cell's lowest density, for the caller to handle in closed form. */
  residual: bool;

  distance(): f32 {
    return this.entry + this.done;
  }

  /** The tracked part of σt at the collision, as a share of the majorant. */
  realShare(): Spectrum {
    const density = gridColorInCube(this.medium.density, plusScaled(this.origin, this.direction, this.distance()));
    const tracked = minLanes(this.ceiling, maxLanes(broadcast(0), minus(density, broadcast(this.control))));
    return over(times(tracked, this.medium.extinction), broadcast(this.majorant));
  }

  isExhausted(): bool {
    return this.steps >= MAX_STEPS;
  }

  /** Moves to the next tentative collision. Returns false at the end of the ray, or if it `isExhausted` before that. */
  advance(): bool {
    let depth = -log(1 - this.random.next());
    for (; !this.isExhausted(); this.steps++) {
      const rest = this.span - this.done;
      const collides = depth < this.majorant * rest;
      const step = collides ? depth / this.majorant : rest;
      this.controlColumn += this.control * step;
      this.done += step;
      if (collides) {
        const isDense = this.majorant * rest > (MAX_COLLISIONS as f32);
        this.steps += isDense ? MAX_STEPS / MAX_DENSE_COLLISIONS : MAX_STEPS / MAX_COLLISIONS;
        return true;
      }
      depth -= this.majorant * rest;
      if (!this.leaveCell()) break;
    }
    return false;
  }

  leaveCell(): bool {
    const exit = minComponent(this.exits);
    if (!(exit < this.end)) return false;
    const onwards = selectLanes(broadcast(1), broadcast(-1), this.rising());
    this.cell = plus(this.cell, andLanes(onwards, equalTo(this.exits, broadcast(exit))));
    this.enterCell(max(this.entry, exit));
    return true;
  }

  rising(): v128 {
    return greaterThan(this.direction, broadcast(0));
  }

  enterCell(entry: f32): void {
    const medium = this.medium;
    const cell = this.cell;
    const wall = plus(cell, andLanes(broadcast(1), this.rising()));
    const exits = times(minus(wall, times(this.origin, medium.coarse.size)), this.perCell);
    const isLast = equalTo(cell, selectLanes(medium.lastCell, medium.firstCell, this.rising()));
    this.exits = selectLanes(broadcast(Infinity), exits, orLanes(isLast, equalTo(this.direction, broadcast(0))));
    this.entry = entry;
    this.span = max(0, min(this.end, minComponent(this.exits)) - entry);
    this.done = 0;

    const range = rangeOf(medium, cell);
    this.control = this.residual ? range.low : 0;
    this.ceiling = minus(minLanes(broadcast(range.high), medium.maxDensity), broadcast(this.control));
    this.majorant = maxComponent(times(this.ceiling, medium.extinction));
  }
}

export function rangeOf(medium: GridMedium, cell: Vec3): DensityRange {
  const coarse = medium.coarse;
  const folded = f32x4.convert_i32x4_s(coarse.cellOf(coarse.fold(over(plus(cell, broadcast(0.5)), coarse.size))));
  const index = selectLanes(cell, folded, coarse.axesThat(Wrap.Clamp));
  return medium.ranges.at(sum(times(plus(index, broadcast(1)), medium.rangeStrides)) as i32);
}

/** Borrows a tracker at the ray's entry into the medium's box; null if it misses. */
export function startTracker(medium: GridMedium, ray: Ray, seedA: u32, seedB: u32, residual: bool): Tracker | null {
  const origin = medium.density.toCube.point(ray.origin);
  const direction = medium.density.toCube.vector(ray.direction);
  const toMin = over(minus(medium.boxMin, origin), direction);
  const toMax = over(minus(medium.boxMax, origin), direction);
  // A ray that lies in a face of the box gives NaN here, which `maxLanes` and `minLanes` pass over.
  const backwards = i32x4.shr_s(direction, 31);
  const entry = maxComponent(maxLanes(broadcast(0), selectLanes(toMax, toMin, backwards)));
  const end = minComponent(minLanes(broadcast(min(FARTHEST, ray.tMax)), selectLanes(toMin, toMax, backwards)));
  if (!(entry < end)) return null;

  const tracker = borrow<Tracker>();
  const cell = floorLanes(times(plusScaled(origin, direction, entry), medium.coarse.size));
  tracker.origin = origin;
  tracker.direction = direction;
  tracker.perCell = over(broadcast(1), times(direction, medium.coarse.size));
  tracker.cell = minLanes(medium.lastCell, maxLanes(medium.firstCell, cell));
  tracker.medium = medium;
  tracker.random = borrow<Random>();
  tracker.random.seed(seedA, seedB);
  tracker.end = end;
  tracker.controlColumn = 0;
  tracker.steps = 0;
  tracker.residual = residual;
  tracker.enterCell(entry);
  return tracker;
}
