// Path tracing. Each vertex finds light in two ways, by a shadow ray and by the next bounce, and the power heuristic
// (Veach 1997, section 9.2) weighs one against the other.
import { evaluateBsdf, sampleBsdf, shade } from '../bsdfs/bsdf';
import { Bsdf, BsdfSample, BsdfValue, Carried, Lobe } from '../bsdfs/contract';
import { sampleSubsurface } from '../bsdfs/subsurface';
import { Light, LightSample, LightTrait } from '../lights/contract';
import { emittedRadiance, lightDensity, sampleLight, skyAt, skyDensity, skyRadiance } from '../lights/lights';
import { square } from '../math/scalar';
import { dot, isBlack, negate, plus, Spectrum, scale, splat, times, Vec3, wOf, xOf, yOf } from '../math/vector';
import { Flight, Medium } from '../media/contract';
import { evaluatePhase, samplePhase } from '../media/phase';
import { borrow, borrowSlice, mark, release } from '../memory/scratch';
import { Sampler } from '../samplers/contract';
import { draw } from '../samplers/sampler';
import { shadowPoint } from '../shapes/spawn';
import { Ray, Surface } from '../shapes/surface';
import { view } from '../work/view';
import { world } from '../world';
import { Transport } from './contract';
import { skySeenDirectly } from './sky';
import { ShadowRay, visibility } from './visibility';
import { Arrival, advance, borrowWalk, crosses, leaveMedium, leaveSurface, mediumBeyond, survives, Walk } from './walk';

@unmanaged
export class PathTracer extends Transport {
  specularDepth: i32;
  lightSampling: bool;
  /** Keep only the paths whose first bounce, if any, is specular: those that light tracing cannot make. */
  specularFirst: bool;
}

@unmanaged
export class TracedPath {
  radiance: Spectrum;
  /** The last scattering vertex, as light sampling saw it. */
  lastPosition: Vec3;
  lastNormal: Vec3;
  /** With which that vertex chose the current direction; 0 if light sampling could not have found it. */
  lastDensity: f32;
  /** Those so far, the current one included. */
  segments: i32;
  /** `maxDepth`, raised by the specular bounces that do not count. */
  limit: i32;
  scattered: bool;
  settings: PathTracer;
  walk: Walk;
  sampler: Sampler;

  gather(radiance: Spectrum): void {
    this.radiance = plus(this.radiance, times(this.walk.throughput, radiance));
  }
}

export function powerHeuristic(density: f32, other: f32): f32 {
  return 1 / (1 + square(other / density));
}

export function gatherEmission(path: TracedPath, surface: Surface, light: Light): void {
  if (!path.scattered && (light.traits & LightTrait.Hidden) !== 0) return;
  const emitted = emittedRadiance(surface, negate(path.walk.direction));
  if (isBlack(emitted)) return;
  const other: f32 = path.lastDensity > 0 ? lightDensity(path.lastPosition, path.lastNormal, surface) : 0;
  path.gather(other > 0 ? scale(emitted, powerHeuristic(path.lastDensity, other)) : emitted);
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
    const other: f32 = path.lastDensity > 0 ? skyDensity(sky, path.lastPosition, path.lastNormal, direction) : 0;
    path.gather(other > 0 ? scale(radiance, powerHeuristic(path.lastDensity, other)) : radiance);
  }
}

/** `value` and `density` are the vertex's, for the light's direction. */
function gatherLight(
  path: TracedPath,
  light: LightSample,
  value: Spectrum,
  density: f32,
  origin: Vec3,
  medium: Medium | null,
): void {
  const settings = path.settings;
  const shadow = borrow<ShadowRay>();
  const allowed = settings.countCrossings ? path.limit - path.segments - 1 : i32.MAX_VALUE;
  shadow.aimAtLight(origin, light);
  shadow.medium = medium;
  shadow.crossingsLeft = allowed;
  const passed = visibility(shadow);
  const crossings = settings.countCrossings ? allowed - shadow.crossingsLeft : 0;
  if (isBlack(passed) || path.segments + 1 + crossings < settings.minDepth) return;
  const hittable = (light.light.traits & (LightTrait.PointLike | LightTrait.Parallel)) === 0;
  const weight: f32 = hittable ? powerHeuristic(light.density, density) : 1;
  path.gather(scale(times(times(light.radiance, passed), value), weight / light.density));
}

/** The side from which a BSDF takes light, for choosing among lights; zero if it takes it from both. */
export function receivingSide(bsdf: Bsdf, surface: Surface, wo: Vec3): Vec3 {
  if ((bsdf.lobes & Lobe.Transmission) !== 0) return splat(0);
  return dot(wo, surface.normal) < 0 ? negate(surface.shadingNormal) : surface.shadingNormal;
}

function lightSurface(path: TracedPath, surface: Surface, bsdf: Bsdf, wo: Vec3): void {
  const light = borrow<LightSample>();
  if (!sampleLight(path.lastPosition, path.lastNormal, draw(path.sampler), light)) return;
  const scattering = borrow<BsdfValue>();
  evaluateBsdf(bsdf, wo, light.direction, Carried.Radiance, scattering);
  if (isBlack(scattering.value)) return;
  const medium = mediumBeyond(surface, light.direction, path.walk.medium);
  gatherLight(path, light, scattering.value, scattering.density, shadowPoint(surface, light.direction), medium);
}

/** Light that went into the body comes out at another point, which scatters in its turn. */
function scatterBelow(path: TracedPath, surface: Surface, bsdf: Bsdf): bool {
  const exit = borrow<Surface>();
  const weight = borrowSlice<Spectrum>(1);
  const exitBsdf = sampleSubsurface(surface, bsdf, draw(path.sampler), exit, weight);
  if (!exitBsdf) return false;
  path.walk.throughput = times(path.walk.throughput, weight.get(0));
  return scatterAtSurface(path, exit, exitBsdf, exit.shadingNormal);
}

export function scatterAtSurface(path: TracedPath, surface: Surface, bsdf: Bsdf, wo: Vec3): bool {
  const settings = path.settings;
  const walk = path.walk;
  const hasRoom = path.segments < path.limit;
  path.lastPosition = surface.position;
  path.lastNormal = receivingSide(bsdf, surface, wo);
  const onlySpecular = settings.specularFirst && !path.scattered;
  if (hasRoom && !onlySpecular && settings.lightSampling && (bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy)) !== 0) {
    lightSurface(path, surface, bsdf, wo);
  }

  const u = draw(path.sampler);
  const bounce = borrow<BsdfSample>();
  if (!sampleBsdf(bsdf, wo, Carried.Radiance, u, bounce)) return false;
  walk.throughput = times(walk.throughput, bounce.weight);
  if ((bounce.lobe & Lobe.Subsurface) !== 0) return scatterBelow(path, surface, bsdf);
  const specular = (bounce.lobe & Lobe.Specular) !== 0;
  if (onlySpecular && !specular) return false;
  if (specular && path.limit - settings.maxDepth < settings.specularDepth) path.limit++;
  else if (!hasRoom) return false;
  walk.compression *= square(bounce.eta);
  path.lastDensity = specular || !settings.lightSampling ? 0 : bounce.density;
  leaveSurface(walk, surface, bounce.wi);
  return survives(walk, settings, path.segments, wOf(u));
}

export function scatterInMedium(path: TracedPath, flight: Flight): bool {
  if (path.segments >= path.limit || (path.settings.specularFirst && !path.scattered)) return false;
  const walk = path.walk;
  const wo = negate(walk.direction);
  const light = borrow<LightSample>();
  path.lastPosition = flight.position;
  path.lastNormal = splat(0);
  if (path.settings.lightSampling && sampleLight(flight.position, splat(0), draw(path.sampler), light)) {
    const phase = evaluatePhase(flight.phase, flight.g, wo, light.direction);
    gatherLight(path, light, splat(phase), phase, flight.position, walk.medium);
  }
  const u = draw(path.sampler);
  const wi = samplePhase(flight.phase, flight.g, wo, xOf(u), yOf(u));
  path.lastDensity = path.settings.lightSampling ? evaluatePhase(flight.phase, flight.g, wo, wi) : 0;
  leaveMedium(walk, flight, wi);
  return survives(walk, path.settings, path.segments, wOf(u));
}

/** Follows the current segment and deals with its end. Returns whether the path goes on. */
function extend(path: TracedPath, surface: Surface, flight: Flight): bool {
  const settings = path.settings;
  const arrival = advance(path.walk, path.sampler, surface, flight);
  const counts = path.segments >= settings.minDepth;
  if (arrival === Arrival.AtSurface) {
    const light = surface.light;
    if (light && counts) gatherEmission(path, surface, light);
    if (crosses(path.walk, surface, path.sampler)) return !settings.countCrossings || path.segments++ < path.limit;
    if (path.segments >= settings.maxDepth + settings.specularDepth) return false;
    if (!scatterAtSurface(path, surface, shade(surface), negate(path.walk.direction))) return false;
  } else if (arrival === Arrival.InMedium) {
    if (!scatterInMedium(path, flight)) return false;
  } else {
    if (arrival === Arrival.Escaped && counts) gatherSky(path);
    return false;
  }
  path.scattered = true;
  path.segments++;
  return true;
}

export function startPath(path: TracedPath, settings: PathTracer, ray: Ray, sampler: Sampler): void {
  path.radiance = splat(0);
  path.lastDensity = 0;
  path.segments = 1;
  path.limit = settings.maxDepth;
  path.scattered = false;
  path.settings = settings;
  path.walk = borrowWalk(ray, view.camera.medium);
  path.sampler = sampler;
}

/** The radiance that arrives back along a ray from the camera. */
export function tracePath(settings: PathTracer, ray: Ray, sampler: Sampler): Spectrum {
  const start = mark();
  const path = borrow<TracedPath>();
  const surface = borrow<Surface>();
  const flight = borrow<Flight>();
  startPath(path, settings, ray, sampler);
  const vertexStart = mark();
  while (path.limit > 0 && extend(path, surface, flight)) release(vertexStart);
  release(start);
  return path.radiance;
}
