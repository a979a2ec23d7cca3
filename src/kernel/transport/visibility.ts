// What gets from one point to another in a straight line, through media and through surfaces that let light pass.

import { Blockage, blockage, intersect, occluded } from '../accel/trace';
import { crossingTransmittance } from '../materials/bsdf';
import { hashPair } from '../math/random';
import { broadcast, dot, isBlack, length, minus, over, Spectrum, times, Vec3, xOf, yOf, zOf } from '../math/vector';
import { transmittance } from '../media/medium';
import { borrow, mark, release } from '../memory/scratch';
import { TransportMode } from '../records/bsdf';
import { LightSample } from '../records/light';
import { Medium } from '../records/medium';
import { Ray } from '../records/ray';
import { Surface } from '../records/surface';
import { Walk } from '../records/walk';
import { world } from '../records/world';
import { leavingPoint } from '../shapes/spawn';
import { Counter, count } from '../work/counters';
import { CameraEnd, cullOnShadowRay } from './culling';
import { FlightPdf } from './free-flight';
import { agreesOnMedium, mediumBeyond } from './scattering';

/** Both ends are already off their surfaces; this keeps the rounding of the length from reaching the far one. */
const SHORTENING: f32 = 0.999998;

@unmanaged
export class ShadowRay extends Ray {
  /** The medium at the origin. */
  medium: Medium | null;
  /** Surfaces that it may still cross. `visibility` counts it down. */
  crossingsLeft: i32;
  /** Where it ends, unless `tMax` is infinite. */
  target: Vec3;
  /** `visibility` sets it, and never clears it, on crossing a boundary that disagrees with the ray's medium. */
  metOtherMedium: bool;

  setBetween(origin: Vec3, target: Vec3): void {
    const offset = minus(target, origin);
    const distance = length(offset);
    this.origin = origin;
    this.target = target;
    this.direction = over(offset, broadcast(distance));
    this.tMax = distance * SHORTENING;
  }

  setAlong(origin: Vec3, direction: Vec3): void {
    this.origin = origin;
    this.direction = direction;
    this.tMax = Infinity;
  }

  setToLight(origin: Vec3, light: LightSample): void {
    if (light.distance < Infinity) this.setBetween(origin, light.target);
    else this.setAlong(origin, light.direction);
  }

  /** Moves the origin to the far side of a surface that the ray has met. False if that is past its target. */
  moveBeyond(surface: Surface): bool {
    const origin = leavingPoint(surface, this.direction);
    if (this.tMax === Infinity) this.origin = origin;
    else if (dot(minus(this.target, origin), this.direction) > 0) this.setBetween(origin, this.target);
    else return false;
    return true;
  }
}

/** The ray's own bits seed the tracking, so the result is a function of the path and needs no sampler. */
export function throughMedium(ray: ShadowRay): Spectrum {
  const medium = ray.medium;
  if (!medium) return broadcast(1);
  const mixed = v128.xor(ray.origin, i32x4.shl(ray.direction, 7));
  const seed = hashPair(
    hashPair(reinterpret<u32>(xOf(mixed)), reinterpret<u32>(yOf(mixed))),
    reinterpret<u32>(zOf(mixed)),
  );
  return transmittance(medium, ray, seed);
}

function throughCrossings(ray: ShadowRay, entersMedia: bool, camera: CameraEnd, pdf: FlightPdf | null): Spectrum {
  const surface = borrow<Surface>();
  let passed = broadcast(1);
  while (ray.tMax > 0) {
    count(Counter.Rays, 1);
    const tMax = ray.tMax;
    const hit = intersect(ray, surface);
    if (hit) cullOnShadowRay(surface, ray.direction, camera);
    if (hit && (!(surface.part.crossable || surface.skipped) || --ray.crossingsLeft < 0)) return broadcast(0);
    if (hit) ray.tMax = surface.distance;
    const stretch = throughMedium(ray);
    if (pdf) pdf.addStretch(ray.medium, ray, stretch);
    if (!hit) return times(passed, stretch);
    const direction = ray.direction;
    const crossing = crossingTransmittance(surface, direction);
    if (pdf) pdf.addCrossing(surface, crossing);
    passed = times(passed, times(stretch, crossing));
    if (isBlack(passed)) break;
    if (!agreesOnMedium(surface, direction, ray.medium)) ray.metOtherMedium = true;
    if (entersMedia) ray.medium = mediumBeyond(surface, direction, ray.medium);
    ray.tMax = tMax;
    if (!ray.moveBeyond(surface)) break;
  }
  return passed;
}

function passedShare(ray: ShadowRay, entersMedia: bool): Spectrum {
  if (!(ray.tMax > 0)) return broadcast(0);
  count(Counter.Rays, 1);
  if (!world.hasCrossings) return occluded(ray) ? broadcast(0) : throughMedium(ray);
  const found = blockage(ray);
  if (found === Blockage.Opaque) return broadcast(0);
  if (found === Blockage.Clear) return throughMedium(ray);
  const start = mark();
  const passed = throughCrossings(ray, entersMedia, CameraEnd.Neither, null);
  release(start);
  return passed;
}

/** The share of light that gets along the ray, which is used up. */
export function visibility(ray: ShadowRay, camera: CameraEnd): Spectrum {
  // The quick queries cannot tell a face's sides.
  if (camera !== CameraEnd.Neither && world.hasCulling) return visibilityAcross(ray, camera, null);
  return passedShare(ray, true);
}

/**
 * The same, but quicker for a ray that is all but sure to cross a surface, as one that must change its medium is. It
 * adds what the ray passes to `pdf`, if there is one.
 */
export function visibilityAcross(ray: ShadowRay, camera: CameraEnd, pdf: FlightPdf | null): Spectrum {
  if (!(ray.tMax > 0)) return broadcast(0);
  const start = mark();
  const passed = throughCrossings(ray, true, camera, pdf);
  release(start);
  return passed;
}

/** `visibility` for a ray that completes a path from the walk's current vertex; 0 if its depth is out of range. */
export function visibilityWithinDepth(ray: ShadowRay, walk: Walk, maxDepth: i32): Spectrum {
  const segments = walk.segments + 1;
  if (!walk.countCrossings && segments < walk.minDepth) return broadcast(0);
  ray.crossingsLeft = walk.countCrossings ? maxDepth - segments : i32.MAX_VALUE;
  const passed = visibility(ray, walk.mode === TransportMode.Importance ? CameraEnd.Target : CameraEnd.Neither);
  return walk.countCrossings && maxDepth - ray.crossingsLeft < walk.minDepth ? broadcast(0) : passed;
}

/** `visibility` as if there were no media, and no limit to crossings. */
export function surfaceVisibility(ray: ShadowRay): Spectrum {
  ray.medium = null;
  ray.crossingsLeft = i32.MAX_VALUE;
  return passedShare(ray, false);
}
