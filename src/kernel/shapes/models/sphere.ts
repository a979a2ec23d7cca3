// The sphere of radius 1. The poles of its texture coordinates are on Z.
import { atan2, unitCircle } from '../../math/elementary';
import { INV_PI, PI } from '../../math/scalar';
import { scale, Vec3, vec3, xOf, yOf, zOf } from '../../math/vector';
import { polarDirection, squareToSphere } from '../../math/warp';
import { Quadric } from '../../records/quadric';
import { Surface } from '../../records/surface';
import { mapAzimuth, polarOf, squaredNorm } from '../revolution';

/** Starting from the closest approach avoids the cancellation in b² − 4ac. */
export function intersectSphere(_quadric: Quadric, x: f64, y: f64, z: f64, dx: f64, dy: f64, dz: f64): f64 {
  const inverseSpeed: f64 = 1 / squaredNorm(dx, dy, dz);
  const closest = -(x * dx + y * dy + z * dz) * inverseSpeed;
  const depth: f64 = 1 - squaredNorm(x + closest * dx, y + closest * dy, z + closest * dz);
  if (!(depth >= 0)) return Infinity;
  const halfChord = sqrt<f64>(depth * inverseSpeed);
  if (closest - halfChord > 0) return closest - halfChord;
  return closest + halfChord > 0 ? closest + halfChord : Infinity;
}

export function sphereNormal(_quadric: Quadric, local: Vec3): Vec3 {
  return local;
}

export function sphereNormalChange(_quadric: Quadric, step: Vec3): Vec3 {
  return step;
}

export function mapSphere(quadric: Quadric, local: Vec3, surface: Surface): void {
  const polar = polarOf(xOf(local), yOf(local));
  const radius = zOf(polar);
  mapAzimuth(quadric, xOf(local), yOf(local), radius, vec3(-yOf(polar), xOf(polar), 0), surface);
  surface.v = atan2(radius, zOf(local)) * INV_PI;
  surface.dpdv = scale(quadric.vector(vec3(zOf(local) * xOf(polar), zOf(local) * yOf(polar), -radius)), PI);
}

export function sphereAtUv(_quadric: Quadric, u: f32, v: f32): Vec3 {
  const latitude = unitCircle(0.5 * v);
  return polarDirection(xOf(latitude), yOf(latitude), u - 0.5);
}

export function sampleSphere(_quadric: Quadric, u: f32, v: f32): Vec3 {
  return squareToSphere(u, v);
}
