// Lambertian on both sides of a sheet.

import { INV_PI } from '../../math/scalar';
import { average, plus, Spectrum, scale, Vec3, xOf, yOf, zOf } from '../../math/vector';
import { squareToCosineHemisphere } from '../../math/warp';
import { BsdfSample, BsdfValue, Bxdf, Lobe, Material } from '../../records/bsdf';
import { BxdfKind } from '../../records/kinds.generated';
import { Surface } from '../../records/surface';
import { Texture } from '../../records/texture';
import { flipped, flippedWith } from '../directions';
import { borrowBxdf, spectrumAt } from '../parameters';
import { setDirection, shareOf } from '../samples';

@unmanaged
export class TranslucentMaterial extends Material {
  albedo: Texture;
  transmittance: Texture;
}

@unmanaged
export class Translucent extends Bxdf {
  reflectance: Spectrum;
  transmittance: Spectrum;
  reflectionProbability: f32;
}

export function lookUpTranslucent(material: TranslucentMaterial, surface: Surface): Bxdf {
  const reflectance = spectrumAt(material.albedo, surface);
  const transmittance = spectrumAt(material.transmittance, surface);
  const lobes = Lobe.Diffuse | Lobe.Reflection | Lobe.Transmission;
  const sheet = borrowBxdf<Translucent>(BxdfKind.Translucent, plus(reflectance, transmittance), lobes, 1);
  sheet.sided = true;
  sheet.reflectance = reflectance;
  sheet.transmittance = transmittance;
  sheet.reflectionProbability = shareOf(average(reflectance), average(transmittance));
  return sheet;
}

export function evaluateTranslucent(sheet: Translucent, wo: Vec3, wi: Vec3, out: BsdfValue): void {
  const cosine = abs<f32>(zOf(wi)) * INV_PI;
  if (zOf(wo) * zOf(wi) > 0) out.set(scale(sheet.reflectance, cosine), sheet.reflectionProbability * cosine);
  else out.set(scale(sheet.transmittance, cosine), (1 - sheet.reflectionProbability) * cosine);
}

export function sampleTranslucent(sheet: Translucent, wo: Vec3, u: v128, sample: BsdfSample): bool {
  const wi = flippedWith(squareToCosineHemisphere(xOf(u), yOf(u)), wo);
  if (zOf(u) < sheet.reflectionProbability) return setDirection(sample, wi, Lobe.Diffuse | Lobe.Reflection);
  return setDirection(sample, flipped(wi), Lobe.Diffuse | Lobe.Transmission);
}
