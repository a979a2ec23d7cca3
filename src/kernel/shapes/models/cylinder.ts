// The side of the cylinder of radius 1 about Y, from y = −½ to ½. Its caps are disks.
import { Vec3, vec3, xOf, yOf, zOf } from '../../math/vector';
import { Quadric } from '../../records/quadric';
import { Surface } from '../../records/surface';
import { aboutY, mapAboutY, squaredNorm } from '../revolution';

/** As for a sphere, without y. */
export function intersectCylinder(_quadric: Quadric, x: f64, y: f64, z: f64, dx: f64, dy: f64, dz: f64): f64 {
  const inverseSpeed: f64 = 1 / squaredNorm(dx, 0, dz);
  const closest = -(x * dx + z * dz) * inverseSpeed;
  const halfChord = sqrt<f64>((1 - squaredNorm(x + closest * dx, 0, z + closest * dz)) * inverseSpeed);
  const entry = closest - halfChord;
  if (entry > 0 && abs<f64>(y + entry * dy) <= 0.5) return entry;
  const exit = closest + halfChord;
  return exit > 0 && abs<f64>(y + exit * dy) <= 0.5 ? exit : Infinity;
}

export function cylinderNormal(_quadric: Quadric, local: Vec3): Vec3 {
  return vec3(xOf(local), 0, zOf(local));
}

export function cylinderNormalChange(quadric: Quadric, step: Vec3): Vec3 {
  return cylinderNormal(quadric, step);
}

export function mapCylinder(quadric: Quadric, local: Vec3, surface: Surface): void {
  mapAboutY(quadric, local, surface);
  surface.v = yOf(local) + 0.5;
  surface.dpdv = quadric.y;
}

export function cylinderAtUv(_quadric: Quadric, u: f32, v: f32): Vec3 {
  return aboutY(u - 0.5, 1, v - 0.5);
}

export function sampleCylinder(_quadric: Quadric, u: f32, v: f32): Vec3 {
  return aboutY(u, 1, v - 0.5);
}
