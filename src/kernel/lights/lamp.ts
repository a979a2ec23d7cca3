// What point lights and spots share.
import { max, square } from '../math/scalar';
import { broadcast, length, lengthSquared, minus, Spectrum, scale, Vec3 } from '../math/vector';
import { Light, LightSample, LightTrait } from '../records/light';
import { Medium } from '../records/medium';

@unmanaged
export class Lamp extends Light {
  readonly position: Vec3;
  readonly intensity: Spectrum;
  readonly medium: Medium | null;
  /** One over the squared distance at which it has faded out; 0 if it has no range. */
  readonly inverseSquaredRange: f32;
}

export function hasRange(light: Light): bool {
  return (light.traits & LightTrait.PointLike) !== 0 && changetype<Lamp>(light).inverseSquaredRange > 0;
}

/** The share of its light that the range of a lamp leaves at `point` (glTF's KHR_lights_punctual). */
export function rangeWindow(light: Light, point: Vec3): f32 {
  const lamp = changetype<Lamp>(light);
  return max(0, 1 - square(lengthSquared(minus(point, lamp.position)) * lamp.inverseSquaredRange));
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
  if (lamp.inverseSquaredRange > 0) sample.radiance = scale(sample.radiance, rangeWindow(lamp, point));
  sample.distance = distance;
  sample.pdf = 1;
  return distance > 1e-12;
}
