import { around } from '../math/frame';
import { INV_TWO_PI } from '../math/scalar';
import { lengthSquared, minus, Vec3 } from '../math/vector';
import { squareToCone } from '../math/warp';

// A cone of directions is given by its axis and its height, 1 − cos θmax, which stays precise when it is narrow.

/** 1 − cos θ between unit vectors, from their chord: a dot product cannot tell angles below 0.02° from 0. */
export function oneMinusCosine(axis: Vec3, direction: Vec3): f32 {
  return 0.5 * lengthSquared(minus(direction, axis));
}

export function isInCone(axis: Vec3, height: f32, direction: Vec3): bool {
  return height >= 2 || oneMinusCosine(axis, direction) <= height;
}

export function sampleCone(axis: Vec3, height: f32, u: f32, v: f32): Vec3 {
  return around(axis, squareToCone(u, v, height));
}

/** Per solid angle, inside the cone. */
export function conePdf(height: f32): f32 {
  return INV_TWO_PI / height;
}
