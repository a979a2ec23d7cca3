// What point lights and spots share.
import { broadcast, length, minus, Spectrum, scale, Vec3 } from '../math/vector';
import { EmissionSample, Light, LightSample } from '../records/light';
import { Medium } from '../records/medium';
import { aimedDirectionPdf } from './aim';

@unmanaged
export class Lamp extends Light {
  position: Vec3;
  intensity: Spectrum;
  medium: Medium | null;
}

/** As if the lamp had its full intensity in all directions. */
export function sampleLamp(lamp: Lamp, point: Vec3, sample: LightSample): bool {
  const offset = minus(lamp.position, point);
  const distance = length(offset);
  const inverseDistance: f32 = 1 / distance;
  sample.direction = scale(offset, inverseDistance);
  sample.target = lamp.position;
  sample.normal = broadcast(0);
  sample.radiance = scale(lamp.intensity, inverseDistance * inverseDistance);
  sample.distance = distance;
  sample.pdf = 1;
  return distance > 1e-12;
}

/** `own` is the pdf of that direction without aiming, and `share` how much of its intensity the lamp has there. */
export function emitFromLamp(lamp: Lamp, direction: Vec3, own: f32, share: f32, sample: EmissionSample): void {
  const pdf = aimedDirectionPdf(lamp.aim, lamp.position, direction, own);
  sample.origin = lamp.position;
  sample.direction = direction;
  sample.normal = broadcast(0);
  sample.weight = scale(lamp.intensity, share / pdf);
  sample.positionPdf = 1;
  sample.directionPdf = pdf;
  sample.medium = lamp.medium;
}
