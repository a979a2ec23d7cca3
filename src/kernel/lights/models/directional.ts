import { Spectrum, Vec3 } from '../../math/vector';
import { Light, LightSample } from '../../records/light';
import { setDistantSample } from '../distant';

@unmanaged
export class DirectionalLight extends Light {
  /** Against the way that the light travels. */
  readonly towards: Vec3;
  readonly irradiance: Spectrum;
}

export function sampleDirectional(light: DirectionalLight, sample: LightSample): bool {
  return setDistantSample(light.towards, light.irradiance, 1, sample);
}
