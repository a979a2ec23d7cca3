import { intersect } from '../../src/kernel/accel/trace';
import { EmissionDensity, EmissionSample, LightSample } from '../../src/kernel/lights/contract';
import { emissionDensity, sampleEmission } from '../../src/kernel/lights/emission';
import {
  directDensity,
  emittedRadiance,
  lightAt,
  lightDensity,
  sampleLight,
  sampleOneLight,
  skyAt,
  skyDensity,
  skyRadiance,
} from '../../src/kernel/lights/lights';
import { isBlack, negate, plus, plusScaled, Spectrum, splat, Vec3 } from '../../src/kernel/math/vector';
import { borrow, mark, release } from '../../src/kernel/memory/scratch';
import { leavingPoint } from '../../src/kernel/shapes/spawn';
import { Ray, Surface } from '../../src/kernel/shapes/surface';
import { world } from '../../src/kernel/world';

/** A point that takes light, and what `lookForLights` found from it. */
@unmanaged
class LightReceiver {
  point: Vec3;
  normal: Vec3;
  radiance: Spectrum;
}

export function sampleLightFor(receiver: LightReceiver, x: f32, y: f32, z: f32, sample: LightSample): bool {
  return sampleLight(receiver.point, receiver.normal, f32x4(x, y, z, 0), sample);
}

export function sampleLightByIndex(index: i32, receiver: LightReceiver, x: f32, y: f32, sample: LightSample): bool {
  return sampleOneLight(lightAt(index), receiver.point, f32x4(x, y, 0, 0), sample);
}

/** Follows a ray through every shape and on to the skies. Sums the radiance, and returns the density, of all that shines. */
export function lookForLights(receiver: LightReceiver, x: f32, y: f32, z: f32): f32 {
  const start = mark();
  const ray = borrow<Ray>();
  const surface = borrow<Surface>();
  const direction = f32x4(x, y, z, 0);
  let density: f32 = 0;
  receiver.radiance = splat(0);
  ray.origin = receiver.point;
  ray.direction = direction;
  ray.reach = Infinity;
  while (intersect(ray, surface)) {
    const radiance = emittedRadiance(surface, negate(direction));
    if (!isBlack(radiance)) density += lightDensity(receiver.point, receiver.normal, surface);
    receiver.radiance = plus(receiver.radiance, radiance);
    ray.origin = leavingPoint(surface, direction);
    ray.reach = Infinity;
  }
  for (let index = 0; index < world.lights.skyCount; index++) {
    const radiance = skyRadiance(skyAt(index), direction);
    if (!isBlack(radiance)) density += skyDensity(skyAt(index), receiver.point, receiver.normal, direction);
    receiver.radiance = plus(receiver.radiance, radiance);
  }
  release(start);
  return density;
}

export function densityOfLightSample(receiver: LightReceiver, sample: LightSample): f32 {
  const position = plusScaled(receiver.point, sample.direction, sample.distance);
  return directDensity(sample.light, receiver.point, receiver.normal, position, sample.normal, sample.direction);
}

export function startFromLight(x: f32, y: f32, z: f32, u: f32, v: f32, sample: EmissionSample): bool {
  return sampleEmission(f32x4(x, y, z, 0), f32x4(u, v, 0, 0), sample) && !isBlack(sample.weight);
}

/** The densities of a sample's origin with another direction. */
export function densityOfStart(sample: EmissionSample, x: f32, y: f32, z: f32, density: EmissionDensity): void {
  emissionDensity(sample.light, sample.origin, sample.normal, f32x4(x, y, z, 0), density);
}
