import { Vec3 } from '../../math/vector';
import { LightSample } from '../../records/light';
import { Lamp, sampleLamp } from '../lamp';

/** Its own fields are for the Whitted integrator; the other integrators keep to the inverse square. */
@unmanaged
export class PointLight extends Lamp {
  /** (c, l, q): the irradiance at distance d is `intensity` over c + l·d + q·d². By default (0, 0, 1). */
  readonly attenuation: Vec3;
  /** The side of the square over which shadow rays are spread. */
  readonly softness: f32;
}

export function samplePoint(light: PointLight, point: Vec3, sample: LightSample): bool {
  return sampleLamp(light, point, sample);
}
