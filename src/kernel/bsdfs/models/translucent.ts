// Lambertian on both sides of a sheet.
import { INV_PI } from '../../math/scalar';
import { average, plus, Spectrum, scale, Vec3, xOf, yOf, zOf } from '../../math/vector';
import { squareToCosineHemisphere } from '../../math/warp';
import { BsdfSample, BsdfValue, Lobe, Material, Scattering, TransportMode } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { Texture } from '../../textures/texture';
import { weigh } from '../lobes';
import { borrowScattering, flipped, flippedWith, Model, setValue, shareOf, spectrumAt } from '../scattering';

@unmanaged
export class TranslucentMaterial extends Material {
  albedo: Texture;
  transmittance: Texture;
}

@unmanaged
export class Translucent extends Scattering {
  reflectance: Spectrum;
  transmittance: Spectrum;
  reflectionChance: f32;
}

export function lookUpTranslucent(material: TranslucentMaterial, surface: Surface): Scattering {
  const reflectance = spectrumAt(material.albedo, surface);
  const transmittance = spectrumAt(material.transmittance, surface);
  const lobes = Lobe.Diffuse | Lobe.Reflection | Lobe.Transmission;
  const sheet = borrowScattering<Translucent>(Model.Translucent, plus(reflectance, transmittance), lobes, 1);
  sheet.sided = true;
  sheet.reflectance = reflectance;
  sheet.transmittance = transmittance;
  sheet.reflectionChance = shareOf(average(reflectance), average(transmittance));
  return sheet;
}

export function evaluateTranslucent(sheet: Translucent, wo: Vec3, wi: Vec3, out: BsdfValue): void {
  const cosine = abs<f32>(zOf(wi)) * INV_PI;
  if (zOf(wo) * zOf(wi) > 0) setValue(out, scale(sheet.reflectance, cosine), sheet.reflectionChance * cosine);
  else setValue(out, scale(sheet.transmittance, cosine), (1 - sheet.reflectionChance) * cosine);
}

export function sampleTranslucent(
  sheet: Translucent,
  wo: Vec3,
  mode: TransportMode,
  u: v128,
  sample: BsdfSample,
): bool {
  const wi = flippedWith(squareToCosineHemisphere(xOf(u), yOf(u)), wo);
  if (zOf(u) < sheet.reflectionChance) return weigh(sheet, wo, wi, mode, Lobe.Diffuse | Lobe.Reflection, sample);
  return weigh(sheet, wo, flipped(wi), mode, Lobe.Diffuse | Lobe.Transmission, sample);
}
