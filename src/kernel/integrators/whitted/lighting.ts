// Direct light for the Whitted integrator.
import { intersect } from '../../accel/trace';
import { BlinnPhong, blinnPhongOf } from '../../bsdfs/models/blinn-phong';
import { Filtered } from '../../bsdfs/models/filtered';
import { lightAt, sampleLight, sampleOneLight } from '../../lights/lights';
import { PointLight } from '../../lights/point';
import { crossingTransmittance, evaluateBsdf, shade } from '../../materials/bsdf';
import { pow } from '../../math/elementary';
import { around } from '../../math/frame';
import { INV_PI, square } from '../../math/scalar';
import {
  broadcast,
  dot,
  isBlack,
  minus,
  normalize,
  plus,
  plusScaled,
  Spectrum,
  scale,
  times,
  Vec3,
  vec3,
  xOf,
  yOf,
} from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { Bsdf, BsdfValue, TransportMode } from '../../records/bsdf';
import { Integrator } from '../../records/integrator';
import { Light, LightKind, LightSample, LightTrait } from '../../records/light';
import { Sampler } from '../../records/sampler';
import { Surface } from '../../records/surface';
import { world } from '../../records/world';
import { draw, drawFromArray } from '../../sampling/sampler';
import { leavingPoint, shadowPoint } from '../../shapes/spawn';
import { ShadowRay, surfaceVisibility } from '../../transport/visibility';
import { Counter, count } from '../../work/counters';
import { powerHeuristic, receivingSide } from '../path/path';

@unmanaged
export class WhittedTracer extends Integrator {
  maxDepth: i32;
  shadowSamples: i32;
  /** Whether any Blinn-Phong material is see-through. Only this integrator's shadow rays pass those. */
  hasDissolves: bool;
}

/** The point that is being shaded. */
@unmanaged
export class Hit {
  wo: Vec3;
  /** The shading normal, on the viewer's side. */
  normal: Vec3;
  tracer: WhittedTracer;
  surface: Surface;
  bsdf: Bsdf;
  classic: BlinnPhong | null;
}

function isLamp(light: Light): bool {
  return (light.traits & (LightTrait.PointLike | LightTrait.Parallel)) !== 0;
}

/** Whether there is a light that a ray can meet. Emitting shapes come last among the lights. */
export function hasAreaLights(): bool {
  const lights = world.lights;
  return lights.skyCount > 0 || (lights.count > 0 && lightAt(lights.count - 1).kind === LightKind.Area);
}

/** Blinn-Phong glass casts no shadow, as no caustic could fill it. */
function passedBy(surface: Surface, direction: Vec3): Spectrum {
  const start = mark();
  const classic = blinnPhongOf(shade(surface));
  let passed = surface.part.crossable ? crossingTransmittance(surface, direction) : broadcast(0);
  if (classic && classic.dissolve < 1) passed = broadcast(classic.ior === 1 ? 1 - classic.dissolve : 1);
  release(start);
  return passed;
}

function throughDissolves(ray: ShadowRay): Spectrum {
  const surface = borrow<Surface>();
  let passed = broadcast(1);
  while (!isBlack(passed)) {
    count(Counter.Rays, 1);
    if (!intersect(ray, surface)) break;
    const direction = ray.direction;
    const origin = leavingPoint(surface, direction);
    passed = times(passed, passedBy(surface, direction));
    if (ray.tMax === Infinity) ray.aimAlong(origin, direction);
    else if (dot(minus(ray.target, origin), direction) > 0) ray.aimAt(origin, ray.target);
    else break;
  }
  return passed;
}

function unshadowed(hit: Hit, light: LightSample): Spectrum {
  const start = mark();
  const ray = borrow<ShadowRay>();
  ray.aimAtLight(shadowPoint(hit.surface, light.direction), light);
  ray.crossingsLeft = i32.MAX_VALUE;
  const passed = hit.tracer.hasDissolves ? throughDissolves(ray) : surfaceVisibility(ray);
  release(start);
  return passed;
}

/** The mean over a square about the lamp that faces the point. It moves the sample's `target`. */
function softlyUnshadowed(hit: Hit, light: LightSample, side: f32, sampler: Sampler): Spectrum {
  const rays = hit.tracer.shadowSamples;
  const center = light.target;
  let sum = broadcast(0);
  for (let entry = 0; entry < rays; entry++) {
    const u = drawFromArray(sampler, entry, rays);
    light.target = plusScaled(center, around(light.direction, vec3(xOf(u) - 0.5, yOf(u) - 0.5, 0)), side);
    sum = plus(sum, unshadowed(hit, light));
  }
  return scale(sum, 1 / (rays as f32));
}

/** Blinn's shading, in the measure of a BSDF times its cosine. The highlight has no cosine and is not normalised. */
function classicResponse(hit: Hit, classic: BlinnPhong, wi: Vec3): Spectrum {
  const cosine = dot(hit.normal, wi);
  if (cosine <= 0) return broadcast(0);
  let color = scale(classic.diffuse, cosine);
  if (!isBlack(classic.specular)) {
    color = plusScaled(color, classic.specular, pow(dot(hit.normal, normalize(plus(hit.wo, wi))), classic.exponent));
  }
  const filter = changetype<Filtered>(hit.bsdf.scattering).factorFor(hit.bsdf.project(hit.wo));
  return scale(times(color, filter), INV_PI);
}

function response(hit: Hit, wi: Vec3, scattering: BsdfValue): Spectrum {
  const classic = hit.classic;
  if (classic) return classicResponse(hit, classic, wi);
  evaluateBsdf(hit.bsdf, hit.wo, wi, TransportMode.Radiance, scattering);
  return scattering.value;
}

function lightFromLamp(hit: Hit, light: LightSample, scattering: BsdfValue, sampler: Sampler): Spectrum {
  const lit = times(response(hit, light.direction, scattering), light.radiance);
  if (isBlack(lit)) return lit;
  if (light.light.kind !== LightKind.Point) return times(lit, unshadowed(hit, light));
  const point = changetype<PointLight>(light.light);
  const distance2 = square(light.distance);
  const inPlaceOfInverseSquare = distance2 / dot(point.attenuation, vec3(1, light.distance, distance2));
  const passed = point.softness > 0 ? softlyUnshadowed(hit, light, point.softness, sampler) : unshadowed(hit, light);
  return scale(times(lit, passed), inPlaceOfInverseSquare);
}

/** From every point, spot and directional light. None is chosen at random, so one sample has no noise. */
export function lightFromLamps(hit: Hit, sampler: Sampler): Spectrum {
  const sample = borrow<LightSample>();
  const scattering = borrow<BsdfValue>();
  const u = draw(sampler);
  let sum = broadcast(0);
  for (let index = 0; index < world.lights.count && lightAt(index).kind !== LightKind.Area; index++) {
    const light = lightAt(index);
    if (isLamp(light) && sampleOneLight(light, hit.surface.position, u, sample)) {
      sum = plus(sum, lightFromLamp(hit, sample, scattering, sampler));
    }
  }
  return sum;
}

/** From skies and emitting shapes, weighed against the one ray that the BSDF draws. */
export function lightFromAreas(hit: Hit, sampler: Sampler): Spectrum {
  const rays = hit.tracer.shadowSamples;
  const side = receivingSide(hit.bsdf, hit.surface, hit.wo);
  const light = borrow<LightSample>();
  const scattering = borrow<BsdfValue>();
  let sum = broadcast(0);
  for (let entry = 0; entry < rays; entry++) {
    if (!sampleLight(hit.surface.position, side, drawFromArray(sampler, entry, rays), light) || isLamp(light.light))
      continue;
    evaluateBsdf(hit.bsdf, hit.wo, light.direction, TransportMode.Radiance, scattering);
    if (isBlack(scattering.value)) continue;
    const pdf = light.pdf * (rays as f32);
    const lit = times(times(scattering.value, light.radiance), unshadowed(hit, light));
    sum = plusScaled(sum, lit, powerHeuristic(pdf, scattering.pdf) / pdf);
  }
  return sum;
}
