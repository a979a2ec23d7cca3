// The analytic shapes. Each is a unit shape under an affine transform. Rays meet them in double precision, which keeps
// a far camera from drawing rings on them and a vast sphere from shadowing itself.

import { atan2 } from '../math/elementary';
import { INV_PI, INV_TWO_PI, max, PI, TWO_PI } from '../math/scalar';
import { broadcast, normalize, scale, Vec3, vec3, xOf, yOf, zOf } from '../math/vector';
import { PreciseRow, Quadric, QuadricKind } from '../records/quadric';
import { Surface } from '../records/surface';

/** The distance to the first hit beyond 0, in lengths of `direction`. Infinity or NaN if there is none. */
export function quadricDistance(quadric: Quadric, origin: Vec3, direction: Vec3): f64 {
  const rowX = quadric.toLocal.at(0);
  const rowY = quadric.toLocal.at(1);
  const rowZ = quadric.toLocal.at(2);
  const x = rowX.ofVector(origin) + rowX.offset;
  const y = rowY.ofVector(origin) + rowY.offset;
  const z = rowZ.ofVector(origin) + rowZ.offset;
  const dx = rowX.ofVector(direction);
  const dy = rowY.ofVector(direction);
  const dz = rowZ.ofVector(direction);
  if (quadric.kind === QuadricKind.Disk) {
    const t = -y / dy;
    return t > 0 && squaredNorm(x + t * dx, 0, z + t * dz) <= 1 ? t : Infinity;
  }
  // A tube is a sphere that ignores y. Starting from the closest approach avoids the cancellation in b² − 4ac.
  const isSphere = quadric.kind === QuadricKind.Sphere;
  const roundY: f64 = isSphere ? y : 0;
  const roundDy: f64 = isSphere ? dy : 0;
  const inverseSpeed: f64 = 1 / squaredNorm(dx, roundDy, dz);
  const closest = -(x * dx + roundY * roundDy + z * dz) * inverseSpeed;
  const depth: f64 = 1 - squaredNorm(x + closest * dx, roundY + closest * roundDy, z + closest * dz);
  if (!(depth >= 0)) return Infinity;
  const halfChord = sqrt<f64>(depth * inverseSpeed);
  const entry = closest - halfChord;
  if (entry > 0 && (isSphere || abs<f64>(y + entry * dy) <= 0.5)) return entry;
  const exit = closest + halfChord;
  return exit > 0 && (isSphere || abs<f64>(y + exit * dy) <= 0.5) ? exit : Infinity;
}

export function squaredNorm(x: f64, y: f64, z: f64): f64 {
  return x * x + y * y + z * z;
}

function localCoordinate(row: PreciseRow, origin: Vec3, direction: Vec3, distance: f64): f32 {
  return (row.ofVector(origin) + row.offset + distance * row.ofVector(direction)) as f32;
}

/** The point of the unit shape that a ray reaches at `distance`. */
export function localHit(quadric: Quadric, origin: Vec3, direction: Vec3, distance: f64): Vec3 {
  const x = localCoordinate(quadric.toLocal.at(0), origin, direction, distance);
  const y = localCoordinate(quadric.toLocal.at(1), origin, direction, distance);
  return vec3(x, y, localCoordinate(quadric.toLocal.at(2), origin, direction, distance));
}

/** Fills in all but `position`, `error` and `distance`, for a point of the unit shape. */
export function describeQuadric(quadric: Quadric, local: Vec3, surface: Surface): void {
  const normal = scale(normalize(quadric.gradient(local)), quadric.side);
  surface.normal = normal;
  surface.shadingNormal = normal;
  surface.belongTo(quadric.part, quadric.patch);
  surface.quadric = quadric;
  if (quadric.part.textured) mapQuadric(quadric, local, surface);
}

/** Closer to the axis than this, a point is treated as this far from it, so that `dpdu` never vanishes. */
const NEAR_AXIS: f32 = 1e-6;

function mapQuadric(quadric: Quadric, local: Vec3, surface: Surface): void {
  const isSphere = quadric.kind === QuadricKind.Sphere;
  const x = xOf(local);
  const across = isSphere ? yOf(local) : zOf(local);
  const radius = sqrt<f32>(x * x + across * across);
  const cosine: f32 = radius > NEAR_AXIS ? x / radius : 1;
  const sine: f32 = radius > NEAR_AXIS ? across / radius : 0;
  const girth = TWO_PI * max(radius, NEAR_AXIS);
  surface.color = broadcast(1);
  surface.u = atan2(across, x) * INV_TWO_PI + 0.5;
  surface.dpdu = scale(quadric.vector(isSphere ? vec3(-sine, cosine, 0) : vec3(-sine, 0, cosine)), girth);
  if (isSphere) {
    surface.v = atan2(radius, zOf(local)) * INV_PI;
    surface.dpdv = scale(quadric.vector(vec3(zOf(local) * cosine, zOf(local) * sine, -radius)), PI);
  } else if (quadric.kind === QuadricKind.Disk) {
    surface.v = radius;
    surface.dpdv = quadric.vector(vec3(cosine, 0, sine));
  } else {
    surface.v = yOf(local) + 0.5;
    surface.dpdv = quadric.y;
  }
}
