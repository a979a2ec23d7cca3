// Uniform sampling of the solid angle of a triangle (Arvo 1995), with areas by Van Oosterom and Strackee's formula.
import { atan2, unitCircle } from '../math/elementary';
import { INV_FOUR_PI, max, safeSqrt } from '../math/scalar';
import {
  broadcast,
  cross,
  dot,
  length,
  lengthSquared,
  maxLanes,
  minus,
  normalize,
  over,
  plusScaled,
  scale,
  sum,
  Vec3,
  vec3,
  xOf,
  yOf,
} from '../math/vector';
import { FlatPatch } from '../records/mesh';

export function triangleSolidAngle(patch: FlatPatch, point: Vec3): f32 {
  const a = normalize(minus(patch.a, point));
  const b = normalize(minus(patch.b, point));
  const c = normalize(minus(patch.c, point));
  return 2 * atan2(abs<f32>(dot(a, cross(b, c))), 1 + dot(a, b) + dot(b, c) + dot(c, a));
}

/** The unit tangent, at `from`, of the great circle to `to`. */
function heading(from: Vec3, to: Vec3): Vec3 {
  const chord = minus(to, from);
  const tangent = plusScaled(chord, from, -dot(chord, from));
  return over(tangent, broadcast(max(length(tangent), 1e-18)));
}

/** Returns barycentric weights. */
export function sampleSphericalTriangle(patch: FlatPatch, point: Vec3, solidAngle: f32, u: f32, v: f32): Vec3 {
  const toA = minus(patch.a, point);
  const toB = minus(patch.b, point);
  const toC = minus(patch.c, point);
  const a = normalize(toA);
  const b = normalize(toB);
  // The point on the arc from a to c that cuts off the share u. The tangent of half its angle from a is rise / run.
  const towardsC = heading(a, normalize(toC));
  const halfArea = unitCircle(u * solidAngle * INV_FOUR_PI);
  const rise: f32 = (1 + dot(a, b)) * yOf(halfArea);
  const run = abs<f32>(dot(a, cross(b, towardsC))) * xOf(halfArea) - dot(b, towardsC) * yOf(halfArea);
  const cut = normalize(plusScaled(scale(a, run * run - rise * rise), towardsC, 2 * rise * run));
  // On the arc from b to there, the cosine is uniform.
  const drop: f32 = 0.5 * v * lengthSquared(minus(cut, b));
  const direction = plusScaled(scale(b, 1 - drop), heading(b, cut), safeSqrt(drop * (2 - drop)));
  const volumes = vec3(
    dot(direction, cross(toB, toC)),
    dot(direction, cross(toC, toA)),
    dot(direction, cross(toA, toB)),
  );
  // Rounding may leave a weight just below 0.
  const weights = maxLanes(broadcast(1e-20), over(volumes, broadcast(sum(volumes))));
  return over(weights, broadcast(sum(weights)));
}
