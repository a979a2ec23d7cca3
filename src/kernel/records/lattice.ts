import { exp4, log4 } from '../math/elementary';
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
  return v128.or(f32x4.lt(point, broadcast(0)), f32x4.gt(point, broadcast(1)));
}

/** The samples of an image or a grid, at the centres of equal cells of the unit square or cube. One axis a lane. */
@unmanaged
export class Lattice {
  size: Vec3;
  /** Each axis's `Wrap`, as a float. */
  wraps: Vec3;
  /** The indices that stand in for −1 and for `size`. */
  beforeFirst: Vec3;
  afterLast: Vec3;
  nearest: bool;

  /** All bits set in the lanes of the axes that wrap so. */
  axesThat(wrap: Wrap): v128 {
    return f32x4.eq(this.wraps, broadcast(wrap as f32));
  }

  /** Whether the point is outside, along an axis beyond which all is black or white. Those are the last two wraps. */
  excludes(point: Vec3): bool {
    return v128.any_true(v128.and(axesOutside(point), f32x4.ge(this.wraps, broadcast(Wrap.Black as f32))));
  }

  /** The sample, 0 or 1, at a point that is excluded. Where a black and a white border meet, it is 0. */
  borderAt(point: Vec3): f32 {
    return v128.any_true(v128.and(axesOutside(point), this.axesThat(Wrap.Black))) ? 0 : 1;
  }

  /** The point of the unit cube that has the same value, in cells. Even NaN comes out inside. */
  fold(point: Vec3): Vec3 {
    const repeated = minus(point, f32x4.floor(point));
    const mirrored = f32x4.abs(minus(point, scale(f32x4.nearest(scale(point, 0.5)), 2)));
    const unlessRepeated = v128.bitselect(mirrored, point, this.axesThat(Wrap.Mirror));
    const folded = v128.bitselect(repeated, unlessRepeated, this.axesThat(Wrap.Repeat));
    return times(minLanes(broadcast(1), maxLanes(broadcast(0), folded)), this.size);
  }

  /** The integer indices of the cell that holds a folded point. */
  cellOf(folded: Vec3): v128 {
    return i32x4.trunc_sat_f32x4_s(minLanes(folded, minus(this.size, broadcast(1))));
  }

  /** As integers, the indices `below`, which run from −1 to `size` − 1. */
  lower(below: Vec3): v128 {
    return i32x4.trunc_sat_f32x4_s(v128.bitselect(this.beforeFirst, below, f32x4.lt(below, broadcast(0))));
  }

  /** Likewise those that follow them. */
  upper(below: Vec3): v128 {
    const above = plus(below, broadcast(1));
    return i32x4.trunc_sat_f32x4_s(v128.bitselect(above, this.afterLast, f32x4.lt(above, this.size)));
  }
}

/** Each channel to a power; 0 where it is not above 0. */
export function raised(color: Spectrum, power: f32): Spectrum {
  return v128.and(exp4(scale(log4(color), power)), f32x4.gt(color, broadcast(0)));
}
