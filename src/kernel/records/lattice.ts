import { exp4, log4 } from '../math/elementary';
import {
  absLanes,
  andLanes,
  equalTo,
  floorLanes,
  greaterOrEqual,
  greaterThan,
  lessThan,
  orLanes,
  selectLanes,
} from '../math/lanes';
import { broadcast, maxLanes, minLanes, minus, plus, Spectrum, scale, times, Vec3 } from '../math/vector';

export enum Wrap {
  Repeat,
  Clamp,
  Mirror,
  Black,
  White,
}

/** All bits set in the lanes along which the point is outside the unit cube. */
function axesOutside(point: Vec3): v128 {
  return orLanes(lessThan(point, broadcast(0)), greaterThan(point, broadcast(1)));
}

/** The samples of an image or a grid, at the centres of equal cells of the unit square or cube. One axis a lane. */
@unmanaged
export class Lattice {
  readonly size: Vec3;
  /** Each axis's `Wrap`, as a float. */
  readonly wraps: Vec3;
  /** The indices that stand in for −1 and for `size`. */
  readonly beforeFirst: Vec3;
  readonly afterLast: Vec3;
  readonly nearest: bool;

  /** All bits set in the lanes of the axes that wrap so. */
  axesThat(wrap: Wrap): v128 {
    return equalTo(this.wraps, broadcast(wrap as f32));
  }

  /** Whether the point is outside, along an axis beyond which all is black or white. Those are the last two wraps. */
  excludes(point: Vec3): bool {
    return v128.any_true(andLanes(axesOutside(point), greaterOrEqual(this.wraps, broadcast(Wrap.Black as f32))));
  }

  /** The sample, 0 or 1, at a point that is excluded. Where a black and a white border meet, it is 0. */
  borderAt(point: Vec3): f32 {
    return v128.any_true(andLanes(axesOutside(point), this.axesThat(Wrap.Black))) ? 0 : 1;
  }

  /** The point of the unit cube that has the same value, in cells. Even NaN comes out inside. */
  fold(point: Vec3): Vec3 {
    const repeated = minus(point, floorLanes(point));
    const mirrored = absLanes(minus(point, scale(f32x4.nearest(scale(point, 0.5)), 2)));
    const unlessRepeated = selectLanes(mirrored, point, this.axesThat(Wrap.Mirror));
    const folded = selectLanes(repeated, unlessRepeated, this.axesThat(Wrap.Repeat));
    return times(minLanes(broadcast(1), maxLanes(broadcast(0), folded)), this.size);
  }

  /** The integer indices of the cell that holds a folded point. */
  cellOf(folded: Vec3): v128 {
    return i32x4.trunc_sat_f32x4_s(minLanes(folded, minus(this.size, broadcast(1))));
  }

  /** As integers, the indices `below`, which run from −1 to `size` − 1. */
  lower(below: Vec3): v128 {
    return i32x4.trunc_sat_f32x4_s(selectLanes(this.beforeFirst, below, lessThan(below, broadcast(0))));
  }

  /** Likewise those that follow them. */
  upper(below: Vec3): v128 {
    const above = plus(below, broadcast(1));
    return i32x4.trunc_sat_f32x4_s(selectLanes(above, this.afterLast, lessThan(above, this.size)));
  }
}

/** Each channel to a power; 0 where it is not above 0. */
export function raised(color: Spectrum, power: f32): Spectrum {
  return andLanes(exp4(scale(log4(color), power)), greaterThan(color, broadcast(0)));
}
