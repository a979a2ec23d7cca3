import { intersect } from '../../src/kernel/accel/trace';
import { emissionPdf, sampleEmission } from '../../src/kernel/lights/emission';
import {
  directPdf,
  emittedRadiance,
  lightPdf,
  sampleLight,
  sampleOneLight,
  skyAt,
  skyPdf,
  skyRadiance,
} from '../../src/kernel/lights/lights';
import { broadcast, isBlack, negate, plus, plusScaled, Spectrum, Vec3 } from '../../src/kernel/math/vector';
import { borrow, mark, release } from '../../src/kernel/memory/scratch';
import { EmissionPdf, EmissionSample, LightSample } from '../../src/kernel/records/light';
import { Ray } from '../../src/kernel/records/ray';
import { Surface } from '../../src/kernel/records/surface';
import { lightAt, world } from '../../src/kernel/records/world';
import { leavingPoint } from '../../src/kernel/shapes/spawn';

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

/** Follows a ray through every shape and on to the skies. Sums the radiance, and returns the pdf, of all that shines. */
export function lookForLights(receiver: LightReceiver, x: f32, y: f32, z: f32): f32 {
  const start = mark();
  const ray = borrow<Ray>();
  const surface = borrow<Surface>();
  const direction = f32x4(x, y, z, 0);
  let pdf: f32 = 0;
  receiver.radiance = broadcast(0);
  ray.origin = receiver.point;
  ray.direction = direction;
  ray.tMax = Infinity;
  while (intersect(ray, surface)) {
    const radiance = emittedRadiance(surface, negate(direction));
    if (!isBlack(radiance)) pdf += lightPdf(receiver.point, receiver.normal, surface);
    receiver.radiance = plus(receiver.radiance, radiance);
    ray.origin = leavingPoint(surface, direction);
    ray.tMax = Infinity;
  }
  for (let index = 0; index < world.lights.skyCount; index++) {
    const radiance = skyRadiance(skyAt(index), direction);
    if (!isBlack(radiance)) pdf += skyPdf(skyAt(index), receiver.point, receiver.normal, direction);
    receiver.radiance = plus(receiver.radiance, radiance);
  }
  release(start);
  return pdf;
}

export function pdfOfLightSample(receiver: LightReceiver, sample: LightSample): f32 {
  const position = plusScaled(receiver.point, sample.direction, sample.distance);
  return directPdf(sample.light, receiver.point, receiver.normal, position, sample.normal, sample.direction);
}

export function startFromLight(x: f32, y: f32, z: f32, u: f32, v: f32, sample: EmissionSample): bool {
  return sampleEmission(f32x4(x, y, z, 0), f32x4(u, v, 0, 0), sample) && !isBlack(sample.weight);
}

/** The pdfs of a sample's origin with another direction. */
export function pdfOfStart(sample: EmissionSample, x: f32, y: f32, z: f32, pdf: EmissionPdf): void {
  emissionPdf(sample.light, sample.origin, sample.normal, f32x4(x, y, z, 0), pdf);
}
