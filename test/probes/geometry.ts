import { blockage, intersect, occluded } from '../../src/kernel/accel/trace';
import { vec3 } from '../../src/kernel/math/vector';
import { Patch } from '../../src/kernel/records/patch';
import { Ray } from '../../src/kernel/records/ray';
import { Surface } from '../../src/kernel/records/surface';
import { patchAtUv, patchPdfFrom, samplePatch, samplePatchFrom } from '../../src/kernel/shapes/patches';
import { leavingPoint, shadowPoint } from '../../src/kernel/shapes/spawn';

export function probeIntersect(ray: usize, surface: usize): bool {
  return intersect(changetype<Ray>(ray), changetype<Surface>(surface));
}

export function probeOccluded(ray: usize): bool {
  return occluded(changetype<Ray>(ray));
}

export function probeBlockage(ray: usize): i32 {
  return blockage(changetype<Ray>(ray));
}

/** Sets the origin of a ray that has its direction. */
export function probeSpawn(surface: usize, ray: usize, forShadow: bool): void {
  const from = changetype<Surface>(surface);
  const spawned = changetype<Ray>(ray);
  spawned.origin = forShadow ? shadowPoint(from, spawned.direction) : leavingPoint(from, spawned.direction);
}

export function probeSamplePatch(patch: usize, u: f32, v: f32, surface: usize): void {
  samplePatch(changetype<Patch>(patch), u, v, changetype<Surface>(surface));
}

export function probePatchAtUv(patch: usize, u: f32, v: f32, surface: usize): f32 {
  return patchAtUv(changetype<Patch>(patch), u, v, changetype<Surface>(surface));
}

export function probeSamplePatchFrom(patch: usize, x: f32, y: f32, z: f32, u: f32, v: f32, surface: usize): f32 {
  return samplePatchFrom(changetype<Patch>(patch), vec3(x, y, z), u, v, changetype<Surface>(surface));
}

export function probePatchPdfFrom(patch: usize, x: f32, y: f32, z: f32, surface: usize): f32 {
  return patchPdfFrom(changetype<Patch>(patch), vec3(x, y, z), changetype<Surface>(surface));
}
