import { around } from '../../math/frame';
import { clamp, INV_FOUR_PI, INV_PI, max } from '../../math/scalar';
import { dot, isBlack, mix, Spectrum, Vec3 } from '../../math/vector';
import { squareToCosineHemisphere, squareToSphere } from '../../math/warp';
import { Light, LightSample } from '../../records/light';
import { setDistantSample } from '../distant';

/** A sky that is linear in the cosine to `up`, or constant. It is so smooth that it is sampled by the receiver's cosine. */
@unmanaged
export class GradientLight extends Light {
  readonly up: Vec3;
  readonly top: Spectrum;
  readonly bottom: Spectrum;
}

export function gradientSkyRadiance(sky: GradientLight, direction: Vec3): Spectrum {
  return mix(sky.bottom, sky.top, clamp(0.5 + 0.5 * dot(direction, sky.up), 0, 1));
}

export function gradientSkyPdf(_sky: GradientLight, normal: Vec3, direction: Vec3): f32 {
  return isBlack(normal) ? INV_FOUR_PI : max(0, dot(normal, direction)) * INV_PI;
}

export function sampleGradient(sky: GradientLight, normal: Vec3, u: f32, v: f32, sample: LightSample): bool {
  const direction = isBlack(normal) ? squareToSphere(u, v) : around(normal, squareToCosineHemisphere(u, v));
  return setDistantSample(
    direction,
    gradientSkyRadiance(sky, direction),
    gradientSkyPdf(sky, normal, direction),
    sample,
  );
}
