// A density that falls exponentially with height. A "column" is the integral of the density along a ray. The work is
// in doubles and logarithms, since a ray may start where the density is beyond the range of a float.
import { dot, minus, Vec3 } from '../math/vector';
import { Medium } from '../records/medium';
import { Ray } from '../records/ray';

@unmanaged
export class ExponentialMedium extends Medium {
  /** A point where the density is 1. */
  readonly origin: Vec3;
  /** The direction of height, times the falloff. */
  readonly thinning: Vec3;
}

export function exponentialLogDensity(medium: ExponentialMedium, point: Vec3): f64 {
  return -dot(minus(point, medium.origin), medium.thinning) as f64;
}

export function exponentialColumn(medium: ExponentialMedium, ray: Ray, distance: f64): f64 {
  const start = exponentialLogDensity(medium, ray.origin);
  const decay = dot(ray.direction, medium.thinning) as f64;
  const extent = decay === 0 ? distance : -Math.expm1(-abs<f64>(decay) * distance) / abs<f64>(decay);
  return Math.exp(Math.max(start, start - decay * distance) + Math.log(extent));
}

/** The inverse of `exponentialColumn`. */
export function exponentialDistance(medium: ExponentialMedium, ray: Ray, column: f64): f64 {
  const decay = dot(ray.direction, medium.thinning) as f64;
  const logIfLevel = Math.log(column) - exponentialLogDensity(medium, ray.origin);
  if (decay === 0) return Math.exp(logIfLevel);
  const x = logIfLevel + Math.log(abs<f64>(decay));
  if (decay > 0) return -Math.log1p(-Math.exp(Math.min(x, 0))) / decay;
  // ln(1 + eˣ), without overflow.
  return -(Math.max(x, 0) + Math.log1p(Math.exp(-abs<f64>(x)))) / decay;
}
