import { INV_PI } from '../../math/scalar';
import { scale, Vec3, xOf, yOf, zOf } from '../../math/vector';
import { squareToCosineHemisphere } from '../../math/warp';
import { BsdfSample, BsdfValue, Lobe, Material, Scattering } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { Texture } from '../../textures/texture';
import { borrowScattering, Model, setSample, setValue, spectrumAt } from '../scattering';

@unmanaged
export class LambertMaterial extends Material {
  albedo: Texture;
}

export function lookUpLambert(material: LambertMaterial, surface: Surface): Scattering {
  const albedo = spectrumAt(material.albedo, surface);
  return borrowScattering<Scattering>(Model.Lambert, albedo, Lobe.Diffuse | Lobe.Reflection, 1);
}

export function evaluateLambert(lambert: Scattering, wi: Vec3, out: BsdfValue): void {
  const pdf = zOf(wi) * INV_PI;
  setValue(out, scale(lambert.albedo, pdf), pdf);
}

export function sampleLambert(lambert: Scattering, u: v128, sample: BsdfSample): bool {
  const wi = squareToCosineHemisphere(xOf(u), yOf(u));
  return setSample(sample, wi, lambert.albedo, zOf(wi) * INV_PI, Lobe.Diffuse | Lobe.Reflection);
}
