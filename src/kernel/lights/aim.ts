// Caustics are made by the few walks from a light that meet glass or a mirror. So a share of all walks is aimed at
// spheres around such shapes, much as by Jensen's projection maps (2001), and every walk is weighted by the pdf of
// the mixture. A nearby light aims its direction; a distant one, its place in the beam.

import { ALMOST_ONE, INV_PI, max, min, safeSqrt, square } from '../math/scalar';
import { cross, lengthSquared, minus, normalize, Vec3 } from '../math/vector';
import { Aim, Target } from '../records/aim';
import { conePdf, isInCone, sampleCone } from './cone';

/** Of a cone of about a sixteenth of a degree. Rounding would often put a direction outside a narrower one. */
const MIN_HEIGHT: f32 = 5e-7;

export function centerOf(target: Target): Vec3 {
  return f32x4.replace_lane(target.sphere, 3, 0);
}

export function radiusOf(target: Target): f32 {
  return f32x4.extract_lane(target.sphere, 3);
}

/** The target at which the uniform number `u` aims a walk; −1 for none. */
export function targetFor(aim: Aim | null, u: f32): i32 {
  if (!aim) return -1;
  let rest = u;
  for (let index = 0; index < aim.count; index++) {
    rest -= aim.chances.get(index);
    if (rest < 0) return index;
  }
  return -1;
}

/** What is left of `u` once it has chosen `target`: a uniform number again, so that walks stay stratified. */
export function afterAiming(aim: Aim | null, target: i32, u: f32): f32 {
  if (!aim) return u;
  let rest = u;
  for (let index = 0; index < (target < 0 ? aim.count : target); index++) rest -= aim.chances.get(index);
  return min(ALMOST_ONE, rest / (target < 0 ? 1 - aim.chance : aim.chances.get(target)));
}

/** Of the cone in which a point at `offset` from the target sees it. From inside, that is all directions. */
function heightOf(target: Target, offset: Vec3): f32 {
  const sineSquared = square(radiusOf(target)) / lengthSquared(offset);
  return sineSquared < 1 ? max(MIN_HEIGHT, sineSquared / (1 + safeSqrt(1 - sineSquared))) : 2;
}

export function directionTo(target: Target, from: Vec3, u: f32, v: f32): Vec3 {
  const offset = minus(centerOf(target), from);
  const height = heightOf(target, offset);
  return sampleCone(height < 2 ? normalize(offset) : f32x4(0, 0, 1, 0), height, u, v);
}

/** Per solid angle, where the light alone has the pdf `own`. Walks that are aimed where it is dark are dropped. */
export function aimedDirectionPdf(aim: Aim | null, from: Vec3, direction: Vec3, own: f32): f32 {
  if (!aim || own === 0) return own;
  let pdf: f32 = (1 - aim.chance) * own;
  for (let index = 0; index < aim.count; index++) {
    const target = aim.targets.at(index);
    const offset = minus(centerOf(target), from);
    const height = heightOf(target, offset);
    if (isInCone(normalize(offset), height, direction)) pdf += aim.chances.get(index) * conePdf(height);
  }
  return pdf;
}

/** Likewise per area across a beam, for the ray through `point`. */
export function aimedBeamPdf(aim: Aim | null, point: Vec3, direction: Vec3, own: f32): f32 {
  if (!aim) return own;
  let pdf: f32 = (1 - aim.chance) * own;
  for (let index = 0; index < aim.count; index++) {
    const target = aim.targets.at(index);
    const radiusSquared = square(radiusOf(target));
    if (lengthSquared(cross(minus(centerOf(target), point), direction)) <= radiusSquared)
      pdf += (aim.chances.get(index) * INV_PI) / radiusSquared;
  }
  return pdf;
}
