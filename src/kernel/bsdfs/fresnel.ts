// Reflectances of unpolarised light. `cosine` is at least 0, and `eta` is the far side's index over the near side's.
import { min, safeSqrt, square } from '../math/scalar';
import { broadcast, maxLanes, minus, mix, over, plus, Spectrum, scale, times } from '../math/vector';

/** 0 under total internal reflection. */
export function refractedCosine(cosine: f32, eta: f32): f32 {
  return safeSqrt(1 - (1 - cosine * cosine) / (eta * eta));
}

export function fresnelBetween(cosine: f32, refracted: f32, eta: f32): f32 {
  if (refracted === 0) return 1;
  // The amplitudes of the two polarisations, over a common denominator.
  const across = cosine + eta * refracted;
  const along = eta * cosine + refracted;
  const sum = square((cosine - eta * refracted) * along) + square((eta * cosine - refracted) * across);
  return min(1, (0.5 * sum) / square(across * along));
}

export function fresnelDielectric(cosine: f32, eta: f32): f32 {
  return fresnelBetween(cosine, refractedCosine(cosine, eta), eta);
}

export function fresnelHeadOn(eta: f32): f32 {
  return square((eta - 1) / (eta + 1));
}

/** The cosine-weighted mean of `fresnelDielectric`: a least-squares fit, within 0.0007 for indices up to 4. */
export function meanFresnel(eta: f32): f32 {
  const r = abs<f32>(eta - 1) / (eta + 1);
  const tail: f32 = -7.9675238 + r * (6.5624914 - r * 2.0335433);
  const fromOutside: f32 = r * (0.5727975 + r * (-1.3372182 + r * (5.1911398 + r * tail)));
  return eta >= 1 ? fromOutside : 1 - (1 - fromOutside) * eta * eta;
}

/** For the complex index `eta` + i·`k`, channel by channel. */
export function fresnelConductor(cosine: f32, eta: Spectrum, k: Spectrum): Spectrum {
  const cos2 = cosine * cosine;
  const sin2: f32 = 1 - cos2;
  const real = minus(minus(times(eta, eta), times(k, k)), broadcast(sin2));
  const imaginary = scale(times(eta, k), 2);
  const modulus = f32x4.sqrt(plus(times(real, real), times(imaginary, imaginary)));
  const mixed = scale(f32x4.sqrt(maxLanes(broadcast(0), scale(plus(modulus, real), 2))), cosine);
  const across = plus(modulus, broadcast(cos2));
  const along = plus(scale(modulus, cos2), broadcast(sin2 * sin2 + 1e-12));
  return over(times(minus(across, mixed), along), times(plus(across, mixed), plus(along, scale(mixed, sin2))));
}

export function schlickWeight(cosine: f32): f32 {
  const rest: f32 = 1 - min(cosine, 1);
  return square(rest * rest) * rest;
}

export function fresnelSchlick(cosine: f32, headOn: Spectrum): Spectrum {
  return mix(headOn, broadcast(1), schlickWeight(cosine));
}
