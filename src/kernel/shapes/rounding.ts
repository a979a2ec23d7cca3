import { absLanes } from '../math/lanes';
import { dot, maxComponent, maxLanes, Vec3 } from '../math/vector';

/** Eight roundings of a 32-bit float: 2⁻²¹. */
export const ROUNDING: f32 = 4.7683716e-7;

/** Keeps the error above 0 in a plane through the origin. */
const CROSSTALK: f32 = 1.0 / 128.0;

/**
 * How far along `normal` rounding may move a point whose coordinates are at most `magnitude`. Each axis counts only as
 * far as the normal leans on it, so a vast level floor is as exact as a small one.
 */
export function errorAlong(normal: Vec3, magnitude: Vec3): f32 {
  return ROUNDING * (dot(absLanes(normal), magnitude) + CROSSTALK * maxComponent(magnitude));
}

export function magnitudeOf(a: Vec3, b: Vec3, c: Vec3): Vec3 {
  return maxLanes(maxLanes(absLanes(a), absLanes(b)), absLanes(c));
}
