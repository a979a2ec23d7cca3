// The light that a path gathers. Each vertex finds it in two ways, by a shadow ray and by the next bounce, and the
// power heuristic (Veach 1997, section 9.2) weighs one against the other.
import { evaluateBsdf } from '../bsdfs/bsdf';
import { Bsdf, BsdfValue, Carried, Lobe } from '../bsdfs/contract';
import { Light, LightSample, LightTrait } from '../lights/contract';
import { emittedRadiance, lightDensity, sampleLight, skyAt, skyDensity, skyRadiance } from '../lights/lights';
import { square } from '../math/scalar';
import { dot, isBlack, negate, Spectrum, scale, splat, times, Vec3 } from '../math/vector';
import { Flight, Medium } from '../media/contract';
import { evaluatePhase } from '../media/phase';
import { borrow } from '../memory/scratch';
import { draw } from '../samplers/sampler';
import { shadowPoint } from '../shapes/spawn';
import { Surface } from '../shapes/surface';
import { world } from '../world';
import { TracedPath } from './path-state';
import { skySeenDirectly } from './sky';
import { ShadowRay, visibility } from './visibility';
import { mediumBeyond } from './walk';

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

export function lightSurface(path: TracedPath, surface: Surface, bsdf: Bsdf, wo: Vec3): void {
  const light = borrow<LightSample>();
  if (!sampleLight(path.lastPosition, path.lastNormal, draw(path.sampler), light)) return;
  const scattering = borrow<BsdfValue>();
  evaluateBsdf(bsdf, wo, light.direction, Carried.Radiance, scattering);
  if (isBlack(scattering.value)) return;
  const medium = mediumBeyond(surface, light.direction, path.walk.medium);
  gatherLight(path, light, scattering.value, scattering.density, shadowPoint(surface, light.direction), medium);
}

/** A shadow ray from a point of the current segment, which counts for `weight`. */
export function lightMedium(path: TracedPath, flight: Flight, u: v128, weight: Spectrum): void {
  const light = borrow<LightSample>();
  if (!sampleLight(flight.position, splat(0), u, light)) return;
  const phase = evaluatePhase(flight.phase, flight.g, negate(path.walk.direction), light.direction);
  gatherLight(path, light, scale(weight, phase), phase, flight.position, path.walk.medium);
}
