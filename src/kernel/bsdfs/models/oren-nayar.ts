// The full model of Oren and Nayar 1994 (their equations 27 and 29), with its interreflection term.

import { atan2 } from '../../math/elementary';
import { INV_PI, max, min, safeSqrt, square } from '../../math/scalar';
import { broadcast, plus, scale, times, Vec3, xOf, yOf, zOf } from '../../math/vector';
import { BsdfSample, BsdfValue, Bxdf, Lobe, Material } from '../../records/bsdf';
import { BxdfKind } from '../../records/kinds.generated';
import { Surface } from '../../records/surface';
import { Texture } from '../../records/texture';
import { amountAt, borrowBxdf, spectrumAt } from '../parameters';
import { sampleDiffuse } from '../samples';

@unmanaged
export class OrenNayarMaterial extends Material {
  albedo: Texture;
  sigma: Texture;
}

@unmanaged
export class OrenNayar extends Bxdf {
  /** The paper's C1, and the factors of C2, C3 and the second bounce that depend on σ alone. */
  even: f32;
  directional: f32;
  interreflected: f32;
}

export function lookUpOrenNayar(material: OrenNayarMaterial, surface: Surface): Bxdf {
  const albedo = spectrumAt(material.albedo, surface);
  const model = borrowBxdf<OrenNayar>(BxdfKind.OrenNayar, albedo, Lobe.Diffuse | Lobe.Reflection, 1);
  const sigma2 = square(amountAt(material.sigma, surface));
  model.even = 1 - (0.5 * sigma2) / (sigma2 + 0.33);
  model.directional = sigma2 / (sigma2 + 0.09);
  model.interreflected = (0.17 * sigma2) / (sigma2 + 0.13);
  return model;
}

export function evaluateOrenNayar(model: OrenNayar, wo: Vec3, wi: Vec3, out: BsdfValue): void {
  // α is the larger polar angle and β the smaller, both here in quarter turns.
  const cosAlpha = min(zOf(wo), zOf(wi));
  const cosBeta = max(zOf(wo), zOf(wi));
  const sinAlpha = safeSqrt(1 - square(cosAlpha));
  const sinBeta = safeSqrt(1 - square(cosBeta));
  const alpha = atan2(sinAlpha, cosAlpha) * 2 * INV_PI;
  const beta = atan2(sinBeta, cosBeta) * 2 * INV_PI;
  const sines = sinAlpha * sinBeta;
  const cosAzimuth: f32 = sines > 1e-6 ? (xOf(wo) * xOf(wi) + yOf(wo) * yOf(wi)) / sines : 0;

  const c2: f32 = 0.45 * model.directional * (cosAzimuth >= 0 ? sinAlpha : sinAlpha - square(beta) * beta);
  const c3: f32 = 0.125 * model.directional * square(alpha * beta);
  const tanMean = (sinAlpha + sinBeta) / (cosAlpha + cosBeta);
  const once = model.even + (cosAzimuth * c2 * sinBeta) / cosBeta + (1 - abs<f32>(cosAzimuth)) * c3 * tanMean;
  const twice = model.interreflected * (1 - cosAzimuth * square(beta));

  const pdf = zOf(wi) * INV_PI;
  const reflectance = times(model.albedo, plus(broadcast(max(0, once)), scale(model.albedo, max(0, twice))));
  out.set(scale(reflectance, pdf), pdf);
}

export function sampleOrenNayar(u: v128, sample: BsdfSample): bool {
  return sampleDiffuse(u, sample);
}
