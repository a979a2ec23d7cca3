// The disk of radius 1 in the plane y = 0, facing +Y.
import { broadcast, Vec3, vec3, xOf, yOf, zOf } from '../../math/vector';
import { squareToDisk } from '../../math/warp';
import { Quadric } from '../../records/quadric';
import { Surface } from '../../records/surface';
import { aboutY, mapAboutY, squaredNorm } from '../revolution';

export function intersectDisk(_quadric: Quadric, x: f64, y: f64, z: f64, dx: f64, dy: f64, dz: f64): f64 {
  const t = -y / dy;
  return t > 0 && squaredNorm(x + t * dx, 0, z + t * dz) <= 1 ? t : Infinity;
}

export function diskNormal(_quadric: Quadric): Vec3 {
  return vec3(0, 1, 0);
}

export function diskNormalChange(_quadric: Quadric): Vec3 {
  return broadcast(0);
}

export function mapDisk(quadric: Quadric, local: Vec3, surface: Surface): void {
  const polar = mapAboutY(quadric, local, surface);
  surface.v = zOf(polar);
  surface.dpdv = quadric.vector(vec3(xOf(polar), 0, yOf(polar)));
}

export function diskAtUv(_quadric: Quadric, u: f32, v: f32): Vec3 {
  return aboutY(u - 0.5, v, 0);
}

export function sampleDisk(_quadric: Quadric, u: f32, v: f32): Vec3 {
  const point = squareToDisk(u, v);
  return vec3(xOf(point), 0, yOf(point));
}
