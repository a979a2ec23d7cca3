import { INV_PI } from '../../math/scalar';
import { scale, Vec3, xOf, yOf, zOf } from '../../math/vector';
import { squareToCosineHemisphere } from '../../math/warp';
import { BsdfSample, BsdfValue, Bxdf, Lobe, Material } from '../../records/bsdf';
import { BxdfKind } from '../../records/kinds.generated';
import { Surface } from '../../records/surface';
import { Texture } from '../../records/texture';
import { borrowBxdf, spectrumAt } from '../parameters';
import { setSample } from '../samples';

@unmanaged
export class LambertMaterial extends Material {
  albedo: Texture;
}

export function lookUpLambert(material: LambertMaterial, surface: Surface): Bxdf {
  const albedo = spectrumAt(material.albedo, surface);
  return borrowBxdf<Bxdf>(BxdfKind.Lambert, albedo, Lobe.Diffuse | Lobe.Reflection, 1);
}

export function evaluateLambert(lambert: Bxdf, wi: Vec3, out: BsdfValue): void {
  const pdf = zOf(wi) * INV_PI;
  out.set(scale(lambert.albedo, pdf), pdf);
}

export function sampleLambert(lambert: Bxdf, u: v128, sample: BsdfSample): bool {
  const wi = squareToCosineHemisphere(xOf(u), yOf(u));
  return setSample(sample, wi, lambert.albedo, zOf(wi) * INV_PI, Lobe.Diffuse | Lobe.Reflection);
}
