// The light that a path gathers. Each vertex finds it in two ways, by a shadow ray and by the next bounce, and the
// power heuristic (Veach 1997, section 9.2) weighs one against the other.

import { emittedRadiance, lightPdf, sampleLight, skyAt, skyPdf, skyRadiance } from '../../lights/lights';
import { evaluateBsdf } from '../../materials/bsdf';
import { square } from '../../math/scalar';
import { broadcast, dot, isBlack, negate, plus, Spectrum, scale, times, Vec3 } from '../../math/vector';
import { evaluatePhase } from '../../media/phase';
import { borrow } from '../../memory/scratch';
import { Bsdf, BsdfValue, Lobe, TransportMode } from '../../records/bsdf';
import { Light, LightSample, LightTrait } from '../../records/light';
import { Flight, Medium } from '../../records/medium';
import { Surface } from '../../records/surface';
import { world } from '../../records/world';
import { draw } from '../../sampling/sampler';
import { shadowPoint } from '../../shapes/spawn';
import { skySeenDirectly } from '../../transport/sky';
import { ShadowRay, visibility } from '../../transport/visibility';
import { mediumBeyond } from '../../transport/walk';
import { TracedPath } from './state';

export function powerHeuristic(pdf: f32, other: f32): f32 {
  return 1 / (1 + square(other / pdf));
}

export function gatherEmission(path: TracedPath, surface: Surface, light: Light): void {
  if (!path.scattered && (light.traits & LightTrait.Hidden) !== 0) return;
  const emitted = emittedRadiance(surface, negate(path.walk.direction));
  if (isBlack(emitted)) return;
  const other: f32 = path.lastPdf > 0 ? lightPdf(path.lastPosition, path.lastNormal, surface) : 0;
  path.gather(other > 0 ? scale(emitted, powerHeuristic(path.lastPdf, other)) : emitted);
}

export function gatherSky(path: TracedPath): void {
  const direction = path.walk.direction;
  if (!path.scattered) {
    path.gather(skySeenDirectly(direction));
    return;
  }
  for (let index = 0; index < world.lights.skyCount; index++) {
    const sky = skyAt(index);
    const radiance = skyRadiance(sky, direction);
    if (isBlack(radiance)) continue;
    const other: f32 = path.lastPdf > 0 ? skyPdf(sky, path.lastPosition, path.lastNormal, direction) : 0;
    path.gather(other > 0 ? scale(radiance, powerHeuristic(path.lastPdf, other)) : radiance);
  }
}

/** A shadow ray that is yet to be cast, and what it would bring the path. */
@unmanaged
export class DirectLight extends ShadowRay {
  /** Crossings that it may make, and those that it must make to reach `minDepth`. */
  maxCrossings: i32;
  minCrossings: i32;
  radiance: Spectrum;
}

/** `value` and `pdf` are the vertex's, for the light's direction. */
function borrowDirectLight(
  path: TracedPath,
  light: LightSample,
  value: Spectrum,
  pdf: f32,
  origin: Vec3,
  medium: Medium | null,
): DirectLight | null {
  const settings = path.settings;
  const missing = settings.minDepth - path.segments - 1;
  if (missing > 0 && !settings.countCrossings) return null;
  const direct = borrow<DirectLight>();
  const hittable = (light.light.traits & (LightTrait.PointLike | LightTrait.Parallel)) === 0;
  const weight: f32 = hittable ? powerHeuristic(light.pdf, pdf) : 1;
  direct.aimAtLight(origin, light);
  direct.medium = medium;
  direct.maxCrossings = settings.countCrossings ? path.limit - path.segments - 1 : i32.MAX_VALUE;
  direct.minCrossings = missing;
  direct.radiance = times(path.walk.throughput, scale(times(light.radiance, value), weight / light.pdf));
  return direct;
}

export function castShadow(path: TracedPath, direct: DirectLight | null): void {
  if (!direct) return;
  direct.crossingsLeft = direct.maxCrossings;
  const passed = visibility(direct);
  if (isBlack(passed) || direct.maxCrossings - direct.crossingsLeft < direct.minCrossings) return;
  path.radiance = plus(path.radiance, times(direct.radiance, passed));
}

/** The side from which a BSDF takes light, for choosing among lights; zero if it takes it from both. */
export function receivingSide(bsdf: Bsdf, surface: Surface, wo: Vec3): Vec3 {
  if ((bsdf.lobes & Lobe.Transmission) !== 0) return broadcast(0);
  return dot(wo, surface.normal) < 0 ? negate(surface.shadingNormal) : surface.shadingNormal;
}

/** Null if the light that it chooses would give nothing. */
export function sampleDirectLight(path: TracedPath, surface: Surface, bsdf: Bsdf, wo: Vec3): DirectLight | null {
  const light = borrow<LightSample>();
  if (!sampleLight(path.lastPosition, path.lastNormal, draw(path.sampler), light)) return null;
  const scattering = borrow<BsdfValue>();
  evaluateBsdf(bsdf, wo, light.direction, TransportMode.Radiance, scattering);
  if (isBlack(scattering.value)) return null;
  const medium = mediumBeyond(surface, light.direction, path.walk.medium);
  const origin = shadowPoint(surface, light.direction);
  return borrowDirectLight(path, light, scattering.value, scattering.pdf, origin, medium);
}

/** A shadow ray from a point of the current segment, which counts for `weight`. */
export function lightMedium(path: TracedPath, flight: Flight, u: v128, weight: Spectrum): void {
  const light = borrow<LightSample>();
  if (!sampleLight(flight.position, broadcast(0), u, light)) return;
  const phase = evaluatePhase(flight.phase, flight.g, negate(path.walk.direction), light.direction);
  castShadow(path, borrowDirectLight(path, light, scale(weight, phase), phase, flight.position, path.walk.medium));
}
