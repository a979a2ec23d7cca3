// The table of lights. In every `u`, x and y place a point or a direction, and z chooses the light.
// A receiver's `normal` is on the side that can take light; it is zero in a medium or on a surface that transmits.
import { INV_FOUR_PI } from '../math/scalar';
import { dot, isBlack, negate, Spectrum, scale, splat, Vec3, xOf, yOf } from '../math/vector';
import { Medium } from '../media/contract';
import { borrow, mark, release } from '../memory/scratch';
import { Surface } from '../shapes/surface';
import { world } from '../world';
import { aimedDirectionDensity } from './aim';
import {
  AreaLight,
  areaDensity,
  areaEmissionDensity,
  areaRadiance,
  emitFromArea,
  mediumAround,
  sampleArea,
} from './area';
import { chanceOfLight, chooseEmitter, chooseLight } from './choice';
import { EmissionDensity, EmissionSample, Light, LightKind, LightSample, LightTrait } from './contract';
import { DirectionalLight, sampleDirectional } from './directional';
import { beamDensity, emitAlongBeam } from './distant';
import { EnvironmentLight, environmentDensity, environmentRadiance, sampleEnvironment } from './environment';
import { GradientLight, gradientDensity, gradientRadiance, sampleGradient } from './gradient';
import { Lamp, sampleLamp } from './lamp';
import { emitFromPoint, PointLight } from './point';
import { emitFromSpot, SpotLight, sampleSpot, spotDensity } from './spot';
import { SunLight, sampleSun, sunDensity, sunRadiance } from './sun';

export function lightAt(index: i32): Light {
  return world.lights.all.get(index);
}

export function skyAt(index: i32): Light {
  return world.lights.skies.get(index);
}

/** `alone` says that no other technique will look for the light, so that all of it must be within reach. */
function sampleModel(light: Light, point: Vec3, normal: Vec3, u: v128, alone: bool, sample: LightSample): bool {
  switch (light.kind) {
    case LightKind.Area:
      return sampleArea(changetype<AreaLight>(light), point, xOf(u), yOf(u), sample);
    case LightKind.Point:
      return sampleLamp(changetype<PointLight>(light), point, sample);
    case LightKind.Spot:
      return sampleSpot(changetype<SpotLight>(light), point, sample);
    case LightKind.Directional:
      return sampleDirectional(changetype<DirectionalLight>(light), sample);
    case LightKind.Sun:
      return sampleSun(changetype<SunLight>(light), xOf(u), yOf(u), sample);
    case LightKind.Gradient:
      return sampleGradient(changetype<GradientLight>(light), normal, xOf(u), yOf(u), sample);
    default: {
      const sky = changetype<EnvironmentLight>(light);
      return sampleEnvironment(sky, alone ? sky.proportional : sky.compensated, xOf(u), yOf(u), sample);
    }
  }
}

/** Chooses a light and a point on it. False if that gives no light. */
export function sampleLight(point: Vec3, normal: Vec3, u: v128, sample: LightSample): bool {
  const chance = chooseLight(point, normal, u, sample);
  if (chance === 0 || !sampleModel(sample.light, point, normal, u, false, sample)) return false;
  sample.density *= chance;
  return sample.density > 0 && !isBlack(sample.radiance);
}

/** A point on one given light, for use without MIS. There is no choice in its density. */
export function sampleOneLight(light: Light, point: Vec3, u: v128, sample: LightSample): bool {
  sample.light = light;
  return sampleModel(light, point, splat(0), u, true, sample) && !isBlack(sample.radiance);
}

/** What a surface gives off towards `wo`. */
export function emittedRadiance(surface: Surface, wo: Vec3): Spectrum {
  return surface.light ? areaRadiance(changetype<AreaLight>(surface.light), surface, wo) : splat(0);
}

/** The density, per solid angle, with which `sampleLight` gives this point of an emitting surface. */
export function lightDensity(point: Vec3, normal: Vec3, surface: Surface): f32 {
  const light = surface.light;
  if (!light) return 0;
  const chance = chanceOfLight(light, point, normal);
  return chance > 0 ? chance * areaDensity(changetype<AreaLight>(light), point, surface) : 0;
}

/** What a ray sees that leaves the scene along `direction`. */
export function skyRadiance(sky: Light, direction: Vec3): Spectrum {
  switch (sky.kind) {
    case LightKind.Sun:
      return sunRadiance(changetype<SunLight>(sky), direction);
    case LightKind.Gradient:
      return gradientRadiance(changetype<GradientLight>(sky), direction);
    case LightKind.Environment:
      return environmentRadiance(changetype<EnvironmentLight>(sky), direction);
    default:
      return splat(0);
  }
}

/** The density of `sampleModel` for a distant light. */
function distantDensity(light: Light, normal: Vec3, direction: Vec3, alone: bool): f32 {
  switch (light.kind) {
    case LightKind.Sun:
      return sunDensity(changetype<SunLight>(light), direction);
    case LightKind.Gradient:
      return gradientDensity(normal, direction);
    case LightKind.Environment: {
      const sky = changetype<EnvironmentLight>(light);
      return environmentDensity(sky, alone ? sky.proportional : sky.compensated, direction);
    }
    default:
      return 1;
  }
}

/** The density, per solid angle, with which `sampleLight` gives this direction of this sky. */
export function skyDensity(sky: Light, _point: Vec3, normal: Vec3, direction: Vec3): f32 {
  return sky.directChance * distantDensity(sky, normal, direction, false);
}

/**
 * `LightSample.density` for a light of any kind, where there is no `Surface` at hand: for a walk that began at
 * `lightPosition`, with `lightNormal`. `direction` is from `point` towards the light.
 */
export function directDensity(
  light: Light,
  point: Vec3,
  normal: Vec3,
  lightPosition: Vec3,
  lightNormal: Vec3,
  direction: Vec3,
): f32 {
  if (light.traits & LightTrait.Distant) return skyDensity(light, point, normal, direction);
  if (light.kind !== LightKind.Area) return chanceOfLight(light, point, normal);
  const start = mark();
  const surface = borrow<Surface>();
  surface.position = lightPosition;
  surface.normal = lightNormal;
  surface.light = light;
  const density = lightDensity(point, normal, surface);
  release(start);
  return density;
}

function emitFromDistant(light: Light, uPlace: v128, uDirection: v128, sample: EmissionSample): bool {
  const start = mark();
  const arrival = borrow<LightSample>();
  const found = sampleOneLight(light, world.center, uDirection, arrival);
  if (found) emitAlongBeam(arrival, xOf(uPlace), yOf(uPlace), sample);
  release(start);
  return found;
}

function emitFromModel(light: Light, uPlace: v128, uDirection: v128, sample: EmissionSample): bool {
  switch (light.kind) {
    case LightKind.Area:
      emitFromArea(changetype<AreaLight>(light), uPlace, uDirection, sample);
      return sample.positionDensity > 0;
    case LightKind.Point:
      emitFromPoint(changetype<PointLight>(light), xOf(uDirection), yOf(uDirection), sample);
      return true;
    case LightKind.Spot:
      emitFromSpot(changetype<SpotLight>(light), xOf(uDirection), yOf(uDirection), sample);
      return true;
    default:
      return emitFromDistant(light, uPlace, uDirection, sample);
  }
}

/**
 * Chooses a light by its power, and a ray from it. It reads x, y and z of `uPlace`, and x and y of `uDirection`. The
 * weight is black if the ray was aimed where the light is dark; its start is a fair point on the light all the same.
 */
export function sampleEmission(uPlace: v128, uDirection: v128, sample: EmissionSample): bool {
  const light = chooseEmitter(uPlace);
  if (!light || !emitFromModel(light, uPlace, uDirection, sample)) return false;
  sample.light = light;
  sample.positionDensity *= light.emissionChance;
  sample.weight = sample.directionDensity > 0 ? scale(sample.weight, 1 / light.emissionChance) : splat(0);
  return true;
}

/**
 * The densities with which `sampleEmission` gives a ray. `direction` is the way that the light travels, and for a
 * distant light `position` is any point of the ray.
 */
export function emissionDensity(
  light: Light,
  position: Vec3,
  normal: Vec3,
  direction: Vec3,
  density: EmissionDensity,
): void {
  if (light.kind === LightKind.Area) {
    areaEmissionDensity(changetype<AreaLight>(light), position, normal, direction, density);
  } else if (light.traits & LightTrait.Distant) {
    density.position = beamDensity(position, direction);
    density.direction = distantDensity(light, splat(0), negate(direction), true);
  } else {
    density.position = 1;
    const own = light.kind === LightKind.Spot ? spotDensity(changetype<SpotLight>(light), direction) : INV_FOUR_PI;
    density.direction = aimedDirectionDensity(light.aim, changetype<Lamp>(light).position, direction, own);
  }
  density.position *= light.emissionChance;
}

/** The medium in which `sampleEmission` starts such a ray. */
export function emissionMedium(light: Light, normal: Vec3, direction: Vec3): Medium | null {
  if (light.kind === LightKind.Area) return mediumAround(changetype<AreaLight>(light), dot(normal, direction) < 0);
  return light.traits & LightTrait.Distant ? null : changetype<Lamp>(light).medium;
}
