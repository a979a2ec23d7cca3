// From uniform numbers in [0, 1) to points of other domains. Directions are about +Z.
import { unitCircle } from './elementary';
import { safeSqrt } from './scalar';
import { scale, Vec3, vec3 } from './vector';

export function polarDirection(cosine: f32, sine: f32, turns: f32): Vec3 {
  return f32x4.replace_lane(scale(unitCircle(turns), sine), 2, cosine);
}

/** Pdf 1/π. The concentric map (Shirley and Chiu 1997) keeps strata compact. */
export function squareToDisk(u: f32, v: f32): Vec3 {
  const a: f32 = 2 * u - 1;
  const b: f32 = 2 * v - 1;
  const wide = abs<f32>(a) > abs<f32>(b);
  const radius = select<f32>(a, b, wide);
  if (radius === 0) return vec3(0, 0, 0);
  const eighth: f32 = (0.125 * select<f32>(b, a, wide)) / radius;
  return scale(unitCircle(select<f32>(eighth, 0.25 - eighth, wide)), radius);
}

/** Pdf cos θ / π; never on the horizon. */
export function squareToCosineHemisphere(u: f32, v: f32): Vec3 {
  return polarDirection(sqrt<f32>(1 - u), sqrt<f32>(u), v);
}

/** Pdf 1/(2π·height), where `height` is 1 − cos θmax, given so because narrow cones would lose it to rounding. */
export function squareToCone(u: f32, v: f32, height: f32): Vec3 {
  const drop = u * height;
  return polarDirection(1 - drop, safeSqrt(drop * (2 - drop)), v);
}

/** Pdf 1/4π. */
export function squareToSphere(u: f32, v: f32): Vec3 {
  return squareToCone(u, v, 2);
}

/** Barycentric weights of the three corners, uniform over the triangle (Heitz 2019). */
export function squareToTriangle(u: f32, v: f32): Vec3 {
  const a: f32 = v > u ? u * 0.5 : u - v * 0.5;
  const b: f32 = v > u ? v - u * 0.5 : v * 0.5;
  return vec3(1 - a - b, a, b);
}
