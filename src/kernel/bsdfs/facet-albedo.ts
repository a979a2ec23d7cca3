// What microfacets reflect in one bounce, and what they scatter in further ones (Kulla and Conty 2017).
import { log } from '../math/elementary';
import { clamp, min, square } from '../math/scalar';
import { broadcast, minLanes, minus, over, Spectrum, scale, times, wOf, xOf, yOf, zOf } from '../math/vector';
import { AlbedoSlice } from './albedo-table';

/** The cosine-weighted mean of `schlickWeight`. */
export const MEAN_SCHLICK_WEIGHT: f32 = 1.0 / 21.0;

/**
 * From a slice of the `mirror` table, in the first two lanes: the share of the light that white facets do not reflect
 * in one bounce, and the cosine to a facet at which Schlick's Fresnel term equals its mean over that bounce.
 */
export function lossAndCosine(mirror: AlbedoSlice, coordinates: v128): v128 {
  const pair = mirror.at(coordinates);
  return f32x4(min(1, xOf(pair) * zOf(coordinates)), min(1, yOf(pair) * wOf(coordinates)), 0, 0);
}

/** The tables hold a mean loss in units of this, which it follows over many powers of ten. */
export function meanLossScale(alpha: f32): f32 {
  const alpha2 = square(alpha);
  return alpha2 * (2 + log(1 + 1 / alpha2));
}

/** The colour of the light that leaves after two or more bounces, from the means of the Fresnel term and of the loss. */
export function multipleBounceColor(fresnel: Spectrum, loss: f32): Spectrum {
  const again = scale(minLanes(fresnel, broadcast(1)), loss);
  return over(scale(times(fresnel, minLanes(fresnel, broadcast(1))), 1 - loss), minus(broadcast(1), again));
}

/** The extra coordinate of the tables `entering` and `leaving`: the eighth root of the reflectance head-on, rescaled. */
export function indexCoordinate(eta: f32): f32 {
  const lowest: f32 = 0.17782794;
  return clamp((sqrt<f32>(sqrt<f32>(abs<f32>(eta - 1) / (eta + 1))) - lowest) / (1 - lowest), 0, 1);
}
