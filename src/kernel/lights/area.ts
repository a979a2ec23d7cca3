// A patch of a shape that emits.
import { around } from '../math/frame';
import { INV_PI } from '../math/scalar';
import {
  broadcast,
  cross,
  dot,
  length,
  lengthSquared,
  minus,
  negate,
  Spectrum,
  scale,
  times,
  Vec3,
  xOf,
  yOf,
} from '../math/vector';
import { squareToCosineHemisphere } from '../math/warp';
import { borrow, mark, release } from '../memory/scratch';
import { EmissionPdf, EmissionSample, Light, LightSample } from '../records/light';
import { Medium } from '../records/medium';
import { Patch } from '../records/patch';
import { Surface } from '../records/surface';
import { world } from '../records/world';
import { patchPdfFrom, samplePatch, samplePatchFrom } from '../shapes/patches';
import { ROUNDING } from '../shapes/rounding';
import { leavingPoint } from '../shapes/spawn';
import { ImportanceMap } from '../textures/importance';
import { colorAt, Texture } from '../textures/texture';
import { afterAiming, aimedDirectionPdf, directionTo, targetFor } from './aim';
import { patchMapPdf, samplePatchMap } from './patch-map';

/** How a surface shines; the patches of one part share it. */
@unmanaged
export class Glow {
  /** Times the texture, if there is one. */
  radiance: Spectrum;
  texture: Texture | null;
  /** sin² of the angle from the normal beyond which it is dark; 1 if it fills the hemisphere. */
  coneSineSquared: f32;
  twoSided: bool;
}

@unmanaged
export class AreaLight extends Light {
  patch: Patch;
  glow: Glow;
  /** If null, points are chosen without regard to the texture. */
  map: ImportanceMap | null;
}

function shinesTowards(glow: Glow, normal: Vec3, direction: Vec3): bool {
  if (!glow.twoSided && dot(normal, direction) <= 0) return false;
  return glow.coneSineSquared === 1 || lengthSquared(cross(normal, direction)) <= glow.coneSineSquared;
}

export function radianceOfGlow(glow: Glow, surface: Surface): Spectrum {
  const texture = glow.texture;
  return texture ? times(glow.radiance, colorAt(texture, surface)) : glow.radiance;
}

export function areaRadiance(light: AreaLight, surface: Surface, wo: Vec3): Spectrum {
  return shinesTowards(light.glow, surface.normal, wo) ? radianceOfGlow(light.glow, surface) : broadcast(0);
}

/** From a pdf per area of the surface to one per solid angle at `point`; 0 where the surface is seen edge on. */
function seenFrom(point: Vec3, surface: Surface, pdf: f32): f32 {
  const offset = minus(surface.position, point);
  const distanceSquared = lengthSquared(offset);
  const converted = (pdf * distanceSquared * sqrt<f32>(distanceSquared)) / abs<f32>(dot(offset, surface.normal));
  return converted < Infinity ? converted : 0;
}

export function sampleArea(light: AreaLight, point: Vec3, u: f32, v: f32, sample: LightSample): bool {
  const start = mark();
  const surface = borrow<Surface>();
  const map = light.map;
  const pdf = map
    ? seenFrom(point, surface, samplePatchMap(map, light.patch, u, v, surface))
    : samplePatchFrom(light.patch, point, u, v, surface);
  const offset = minus(surface.position, point);
  const distance = map ? length(offset) : surface.distance;
  const found = pdf > 0 && pdf < Infinity && distance > 0;
  if (found) {
    const wo = scale(offset, -1 / distance);
    sample.direction = negate(wo);
    // A shadow ray misses its target by a share of its length; `samplePatchFrom` has allowed for that already.
    if (map) surface.error += ROUNDING * distance;
    sample.target = leavingPoint(surface, negate(offset));
    sample.normal = surface.normal;
    sample.radiance = areaRadiance(light, surface, wo);
    sample.distance = distance;
    sample.pdf = pdf;
  }
  release(start);
  return found;
}

/** Of the surface, only `position` and `normal` are read. */
export function areaPdf(light: AreaLight, point: Vec3, surface: Surface): f32 {
  const map = light.map;
  if (map) return seenFrom(point, surface, patchMapPdf(map, light.patch, surface.position));
  return patchPdfFrom(light.patch, point, surface);
}

/** Directions follow the cosine, within the cone. This is their pdf over that cosine. */
function projectedPdf(glow: Glow): f32 {
  return (select<f32>(0.5, 1, glow.twoSided) * INV_PI) / glow.coneSineSquared;
}

export function mediumAround(light: AreaLight, behind: bool): Medium | null {
  const part = light.patch.part;
  if (!part.boundsMedia) return world.lights.medium;
  return behind ? part.interior : part.exterior;
}

/** The point at which a walk from the light starts. Returns its pdf per area. */
export function placeOnArea(light: AreaLight, u: v128, surface: Surface): f32 {
  const map = light.map;
  if (map) return samplePatchMap(map, light.patch, xOf(u), yOf(u), surface);
  samplePatch(light.patch, xOf(u), yOf(u), surface);
  return 1 / light.patch.area;
}

/** A two-sided light gives each side one half of the range of `u`. */
function directionOfGlow(glow: Glow, normal: Vec3, u: f32, v: f32): Vec3 {
  const spread: f32 = glow.twoSided ? 2 * u : u;
  const fromBack = spread >= 1;
  const local = squareToCosineHemisphere((fromBack ? spread - 1 : spread) * glow.coneSineSquared, v);
  return around(fromBack ? negate(normal) : normal, local);
}

export function emitFromArea(light: AreaLight, uPlace: v128, uDirection: v128, sample: EmissionSample): void {
  const start = mark();
  const surface = borrow<Surface>();
  const glow = light.glow;
  sample.positionPdf = placeOnArea(light, uPlace, surface);

  const aim = light.aim;
  const target = targetFor(aim, xOf(uDirection));
  const u = afterAiming(aim, target, xOf(uDirection));
  const direction =
    aim && target >= 0
      ? directionTo(aim.targets.at(target), surface.position, u, yOf(uDirection))
      : directionOfGlow(glow, surface.normal, u, yOf(uDirection));
  const cosine = dot(direction, surface.normal);
  const own: f32 =
    target < 0 || shinesTowards(glow, surface.normal, direction) ? abs<f32>(cosine) * projectedPdf(glow) : 0;
  sample.position = surface.position;
  sample.radiance = radianceOfGlow(glow, surface);
  sample.error = surface.error;
  sample.origin = leavingPoint(surface, direction);
  sample.direction = direction;
  sample.normal = surface.normal;
  sample.directionPdf = aimedDirectionPdf(aim, surface.position, direction, own);
  sample.weight = scale(sample.radiance, abs<f32>(cosine) / (sample.positionPdf * sample.directionPdf));
  sample.medium = mediumAround(light, cosine < 0);
  release(start);
}

export function areaEmissionPdf(
  light: AreaLight,
  position: Vec3,
  normal: Vec3,
  direction: Vec3,
  pdf: EmissionPdf,
): void {
  const map = light.map;
  const glow = light.glow;
  pdf.position = map ? patchMapPdf(map, light.patch, position) : 1 / light.patch.area;
  const own: f32 = shinesTowards(glow, normal, direction) ? abs<f32>(dot(normal, direction)) * projectedPdf(glow) : 0;
  pdf.direction = aimedDirectionPdf(light.aim, position, direction, own);
}
