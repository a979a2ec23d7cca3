// Caustics are made by the few light paths that hit glass or a mirror. So some paths are sent towards spheres around
// such shapes, much as by Jensen's projection maps (2001), and every path is weighted by the pdf of the mixture. For a
// nearby light that decides the direction; for a distant one, the place in the beam.

import { ALMOST_ONE, INV_PI, max, min, safeSqrt, square } from '../math/scalar';
import { cross, lengthSquared, minus, normalize, Vec3 } from '../math/vector';
import { Target, TargetMixture } from '../records/targets';
import { conePdf, isInCone, sampleCone } from './cone';

/** Of a cone of about a sixteenth of a degree. Rounding would often put a direction outside a narrower one. */
const MIN_HEIGHT: f32 = 5e-7;

export function centerOf(target: Target): Vec3 {
  return f32x4.replace_lane(target.sphere, 3, 0);
}

export function radiusOf(target: Target): f32 {
  return f32x4.extract_lane(target.sphere, 3);
}

/** The target that the uniform number `u` chooses; −1 for the light's own sampling. */
export function chooseTarget(mixture: TargetMixture | null, u: f32): i32 {
  if (!mixture) return -1;
  let rest = u;
  for (let index = 0; index < mixture.count; index++) {
    rest -= mixture.pmf.get(index);
    if (rest < 0) return index;
  }
  return -1;
}

/** What is left of `u` once it has chosen `target`: a uniform number again, so that paths stay stratified. */
export function remapUniform(mixture: TargetMixture | null, target: i32, u: f32): f32 {
  if (!mixture) return u;
  let rest = u;
  for (let index = 0; index < (target < 0 ? mixture.count : target); index++) rest -= mixture.pmf.get(index);
  return min(ALMOST_ONE, rest / (target < 0 ? 1 - mixture.total : mixture.pmf.get(target)));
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

/** Per solid angle, where the light alone has the pdf `ownPdf`. Paths that are sent where it is dark are dropped. */
export function mixtureDirectionPdf(mixture: TargetMixture | null, from: Vec3, direction: Vec3, ownPdf: f32): f32 {
  if (!mixture || ownPdf === 0) return ownPdf;
  let pdf: f32 = (1 - mixture.total) * ownPdf;
  for (let index = 0; index < mixture.count; index++) {
    const target = mixture.targets.at(index);
    const offset = minus(centerOf(target), from);
    const height = heightOf(target, offset);
    if (isInCone(normalize(offset), height, direction)) pdf += mixture.pmf.get(index) * conePdf(height);
  }
  return pdf;
}

/** Likewise per area across a beam, for the ray through `point`. */
export function mixtureBeamPdf(mixture: TargetMixture | null, point: Vec3, direction: Vec3, ownPdf: f32): f32 {
  if (!mixture) return ownPdf;
  let pdf: f32 = (1 - mixture.total) * ownPdf;
  for (let index = 0; index < mixture.count; index++) {
    const target = mixture.targets.at(index);
    const radiusSquared = square(radiusOf(target));
    if (lengthSquared(cross(minus(centerOf(target), point), direction)) <= radiusSquared)
      pdf += (mixture.pmf.get(index) * INV_PI) / radiusSquared;
  }
  return pdf;
}
