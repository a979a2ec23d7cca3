// A density that is a Gaussian about a centre, and so also along every ray. A "column" is its integral along a ray.
import { dot, lengthSquared, minus, Vec3 } from '../math/vector';
import { Medium } from '../records/medium';
import { Ray } from '../records/ray';

@unmanaged
export class AtmosphereMedium extends Medium {
  readonly center: Vec3;
  readonly radius: f32;
  readonly falloff: f32;
}

const HALF_ROOT_PI: f64 = 0.886226925452758;
/** Logarithms of densities that are as good as opaque, and as good as empty. */
const OPAQUE: f64 = 600;
const EMPTY: f64 = -100;
const MAX_ITERATIONS = 80;

/** exp(x²) times the integral of exp(−t²) from x ≥ 0 on: a power series near 0, Laplace's continued fraction beyond. */
function scaledTail(x: f64): f64 {
  if (x < 3) {
    let series: f64 = 0;
    for (let term = x, odd: f64 = 3; term > 1e-13; odd += 2) {
      series += term;
      term *= (2 * x * x) / odd;
    }
    return HALF_ROOT_PI * Math.exp(x * x) - series;
  }
  let fraction = x;
  for (let level = ceil<f64>(4 + 60 / x); level > 0; level--) fraction = x + (0.5 * level) / fraction;
  return 0.5 / fraction;
}

export function atmosphereLogDensity(medium: AtmosphereMedium, point: Vec3): f64 {
  const radius = medium.radius as f64;
  const falloff = medium.falloff as f64;
  return falloff * falloff * (radius * radius - (lengthSquared(minus(point, medium.center)) as f64));
}

/** How far the ray's origin is past its closest approach to the centre, times the falloff. */
function startOf(medium: AtmosphereMedium, ray: Ray): f64 {
  return (dot(minus(ray.origin, medium.center), ray.direction) as f64) * (medium.falloff as f64);
}

/** The logarithm of the density at `x`, given that at `start`. */
function logDensityAt(logStart: f64, start: f64, x: f64): f64 {
  return logStart - (x - start) * (x + start);
}

/** The integral of the density from `start` to `end`, as a difference of the Gaussian's tails. */
function integral(logStart: f64, start: f64, end: f64): f64 {
  const logPeak = logDensityAt(logStart, start, Math.min(Math.max(0, start), end));
  if (logPeak > OPAQUE) return Infinity;
  const startTail = Math.exp(logStart) * scaledTail(abs<f64>(start));
  const endTail = Math.exp(logDensityAt(logStart, start, end)) * scaledTail(abs<f64>(end));
  if (start >= 0 || end <= 0) return abs<f64>(startTail - endTail);
  return abs<f64>(2 * HALF_ROOT_PI * Math.exp(logPeak) - startTail - endTail);
}

export function atmosphereColumn(medium: AtmosphereMedium, ray: Ray, distance: f64): f64 {
  const falloff = medium.falloff as f64;
  const start = startOf(medium, ray);
  return integral(atmosphereLogDensity(medium, ray.origin), start, start + falloff * distance) / falloff;
}

/** The inverse of `atmosphereColumn`: Newton's method on its logarithm, which is concave, kept within a bracket. */
export function atmosphereDistance(medium: AtmosphereMedium, ray: Ray, column: f64): f64 {
  if (column <= 0) return 0;
  const falloff = medium.falloff as f64;
  const start = startOf(medium, ray);
  const logStart = atmosphereLogDensity(medium, ray.origin);
  const goal = column * falloff;
  let low = start;
  let high = Math.max(start, sqrt<f64>(Math.max(0, logStart + start * start - EMPTY)));
  let x = start + Math.min(goal * Math.exp(-logStart), Math.max(-start, 0.5));
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const reached = integral(logStart, start, x);
    const excess = Math.log(reached / goal);
    if (abs<f64>(excess) < 1e-6) break;
    if (excess < 0) low = x;
    else high = x;
    const next = x - excess * reached * Math.exp(-logDensityAt(logStart, start, x));
    x = next > low && next < high ? next : 0.5 * (low + high);
  }
  return (x - start) / falloff;
}
