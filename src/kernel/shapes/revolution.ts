// What the analytic shapes share as surfaces of revolution.
import { atan2, unitCircle } from '../math/elementary';
import { INV_TWO_PI, max, TWO_PI } from '../math/scalar';
import { scale, Vec3, vec3, xOf, yOf, zOf } from '../math/vector';
import { Quadric } from '../records/quadric';
import { Surface } from '../records/surface';

/** Closer to the axis than this, a point is treated as this far from it, so that `dpdu` never vanishes. */
const NEAR_AXIS: f32 = 1e-6;

export function squaredNorm(x: f64, y: f64, z: f64): f64 {
  return x * x + y * y + z * z;
}

/** The cosine and the sine of the angle of (x, y), and its distance from the origin. */
export function polarOf(x: f32, y: f32): Vec3 {
  const radius = sqrt<f32>(x * x + y * y);
  return radius > NEAR_AXIS ? vec3(x / radius, y / radius, radius) : vec3(1, 0, radius);
}

/** Sets u from the angle of (x, y), and `dpdu` from the unit `tangent` of the circle through that point. */
export function mapAzimuth(quadric: Quadric, x: f32, y: f32, radius: f32, tangent: Vec3, surface: Surface): void {
  surface.u = atan2(y, x) * INV_TWO_PI + 0.5;
  surface.dpdu = scale(quadric.vector(tangent), TWO_PI * max(radius, NEAR_AXIS));
}

/** Sets u and `dpdu` from the angle about Y. Returns the `polarOf` the point's x and z. */
export function mapAboutY(quadric: Quadric, local: Vec3, surface: Surface): Vec3 {
  const polar = polarOf(xOf(local), zOf(local));
  mapAzimuth(quadric, xOf(local), zOf(local), zOf(polar), vec3(-yOf(polar), 0, xOf(polar)), surface);
  return polar;
}

/** The point at so many `turns` about Y from +X towards +Z. */
export function aboutY(turns: f32, radius: f32, height: f32): Vec3 {
  const point = scale(unitCircle(turns), radius);
  return vec3(xOf(point), height, yOf(point));
}
