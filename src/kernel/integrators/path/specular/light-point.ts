// The far end of a specular connection. Glass bends light, so a point of a light counts even if it sends nothing
// straight to the receiver.

import { chooseEmitter, chooseLight, lightPmf } from '../../../lights/choice';
import { pastCover } from '../../../lights/covered';
import { hasRange, Lamp, lampPosition, rangeWindow } from '../../../lights/lamp';
import { AreaLight, areaPdf, areaRadiance } from '../../../lights/models/area';
import { samplePatchMap } from '../../../lights/patch-map';
import { modelFalloff, modelSkyPdf, sampleModel } from '../../../lights/switch.generated';
import { lerp } from '../../../math/scalar';
import {
  broadcast,
  dot,
  isBlack,
  length,
  lengthSquared,
  minus,
  negate,
  normalize,
  Spectrum,
  scale,
  Vec3,
  wOf,
  xOf,
  yOf,
} from '../../../math/vector';
import { borrow } from '../../../memory/scratch';
import { LightKind } from '../../../records/kinds.generated';
import { Light, LightSample, LightTrait } from '../../../records/light';
import { Patch, PatchKind } from '../../../records/patch';
import { Surface } from '../../../records/surface';
import { world } from '../../../records/world';
import { samplePatch, samplePatchFrom } from '../../../shapes/patches';
import { addErrorOfMotion } from '../../../shapes/posed-patch';
import { ROUNDING } from '../../../shapes/rounding';
import { leavingPoint } from '../../../shapes/spawn';
import { isDeltaLight } from '../../../transport/direct';
import { ShadowRay } from '../../../transport/visibility';

/**
 * The share of choices that ignore the receiver: the light tree never chooses a spot that points away from it, and
 * sampling by solid angle never chooses the far side of a sphere.
 */
const BLIND_SHARE: f32 = 0.125;

/** Per steradian. Bounces find a light that is larger than about its inverse well enough by themselves. */
const MIN_PDF: f32 = 4;

@unmanaged
export class LightPoint {
  /** Its position or, if the light is distant, the direction towards it. */
  place: Vec3;
  /** Of a distant light, as in `LightSample`. */
  radiance: Spectrum;
  light: Light;
  /** Null unless it is an area light. */
  surface: Surface | null;
  /** With the choice of the light. It is per area on a surface, and otherwise as in `LightSample`. */
  pdf: f32;

  isDistant(): bool {
    return (this.light.traits & LightTrait.Distant) !== 0;
  }

  directionFrom(point: Vec3): Vec3 {
    return this.isDistant() ? this.place : normalize(minus(this.place, point));
  }

  distanceFrom(point: Vec3): f32 {
    return this.isDistant() ? Infinity : length(minus(this.place, point));
  }

  /** As `pdfFrom`, if the light faced the point. */
  facingPdfFrom(point: Vec3): f32 {
    return this.isDistant() ? this.pdf : this.pdf * lengthSquared(minus(this.place, point));
  }

  /** Whether the lights that can be sampled here are so small that bounces seldom find them. */
  isHardToHitFrom(point: Vec3): bool {
    return isDeltaLight(this.light) ? this.pdf > 0 : this.facingPdfFrom(point) > MIN_PDF;
  }

  /** Per solid angle at `point`. For a lamp it holds the inverse square law, so that `radianceTo` is an intensity. */
  pdfFrom(point: Vec3): f32 {
    const surface = this.surface;
    const pdf = this.facingPdfFrom(point);
    return surface ? pdf / abs<f32>(dot(surface.normal, this.directionFrom(point))) : pdf;
  }

  radianceTo(point: Vec3): Spectrum {
    if (this.isDistant()) return this.radiance;
    const light = this.light;
    const surface = this.surface;
    const wo = negate(this.directionFrom(point));
    if (surface) return pastCover(areaRadiance(changetype<AreaLight>(light), surface, wo), surface, wo);
    const window: f32 = hasRange(light) ? rangeWindow(light, point) : 1;
    return scale(changetype<Lamp>(light).intensity, modelFalloff(light, wo) * window);
  }

  /** Turns a ray from its origin to this point. */
  aim(ray: ShadowRay): void {
    const origin = ray.origin;
    const surface = this.surface;
    if (this.isDistant()) ray.setAlong(origin, this.place);
    else ray.setBetween(origin, surface ? leavingPoint(surface, minus(origin, this.place)) : this.place);
  }

  /** Makes it the point of an emitting surface, with the pdf that `sampleLightPoint` has for it. */
  setOnSurface(surface: Surface, light: AreaLight, receiver: Vec3): void {
    const offset = minus(surface.position, receiver);
    const distance = length(offset);
    const patch = light.patchNow();
    const seen = (areaPdf(light, receiver, surface) * abs<f32>(dot(offset, surface.normal))) / distance;
    const perArea = seen / (distance * distance);
    this.place = surface.position;
    this.light = light;
    this.surface = surface;
    this.pdf = pmfOf(light, receiver) * (isBall(light, patch) ? lerp(perArea, 1 / patch.area, BLIND_SHARE) : perArea);
  }

  /** The same for a direction of a sky. */
  setInSky(direction: Vec3, sky: Light, receiver: Vec3): void {
    this.place = direction;
    this.light = sky;
    this.surface = null;
    this.pdf = pmfOf(sky, receiver) * modelSkyPdf(sky, broadcast(0), direction, false);
  }
}

function pmfOf(light: Light, receiver: Vec3): f32 {
  const pmf = lightPmf(light, receiver, broadcast(0));
  return world.lights.tree ? lerp(pmf, light.emissionPmf, BLIND_SHARE) : pmf;
}

export function isBall(light: AreaLight, patch: Patch): bool {
  return patch.kind === PatchKind.Sphere && light.map === null;
}

/** It uses the w of `u` beyond what the choice of the light has used of it. */
function sampleSurface(light: AreaLight, receiver: Vec3, u: v128, point: LightPoint): bool {
  const surface = borrow<Surface>();
  const patch = light.patchNow();
  const map = light.map;
  const steps = wOf(u) / BLIND_SHARE;
  if (isBall(light, patch) && steps - floor<f32>(steps) < BLIND_SHARE) samplePatch(patch, xOf(u), yOf(u), surface);
  else if (map) {
    if (!(samplePatchMap(map, patch, xOf(u), yOf(u), surface) > 0)) return false;
  } else if (!(samplePatchFrom(patch, receiver, xOf(u), yOf(u), surface) > 0)) return false;
  const motion = light.motion;
  if (motion) addErrorOfMotion(surface, motion);
  // A shadow ray misses its target by a share of its length.
  surface.error += ROUNDING * length(minus(surface.position, receiver));
  point.setOnSurface(surface, light, receiver);
  return true;
}

/** Chooses a light and a point on it. False if there is none. */
export function sampleLightPoint(receiver: Vec3, u: v128, point: LightPoint): bool {
  const sample = borrow<LightSample>();
  let light: Light | null = null;
  if (world.lights.tree !== null && wOf(u) < BLIND_SHARE) light = chooseEmitter(u);
  else if (chooseLight(receiver, broadcast(0), u, sample) > 0) light = sample.light;
  if (!light || light.kind === LightKind.Gradient) return false;
  if (light.kind === LightKind.Area) return sampleSurface(changetype<AreaLight>(light), receiver, u, point);
  point.light = light;
  point.surface = null;
  point.pdf = pmfOf(light, receiver);
  if (!point.isDistant()) {
    point.place = lampPosition(light);
    return true;
  }
  if (!sampleModel(light, receiver, broadcast(0), xOf(u), yOf(u), false, sample)) return false;
  point.place = sample.direction;
  point.radiance = sample.radiance;
  point.pdf *= sample.pdf;
  return !isBlack(sample.radiance);
}
