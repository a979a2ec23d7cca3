// What point lights and spots share.
import { broadcast, length, minus, Spectrum, scale, Vec3 } from '../math/vector';
import { Light, LightSample } from '../records/light';
import { Medium } from '../records/medium';

@unmanaged
export class Lamp extends Light {
  readonly position: Vec3;
  readonly intensity: Spectrum;
  readonly medium: Medium | null;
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
