// The boundary of glass or water, smooth or rough (Walter et al. 2007). The outside is in front.

import { dot, reflect, Spectrum, scale, times, Vec3, wOf, zOf } from '../../math/vector';
import { BsdfSample, BsdfValue, Bxdf, Lobe, TransportMode } from '../../records/bsdf';
import { BxdfKind } from '../../records/kinds.generated';
import { Surface } from '../../records/surface';
import { Texture } from '../../records/texture';
import { bodyColorAt, lookUpDiffusion, SubsurfaceParameters } from '../diffusion';
import { flippedWith, mirrorDirection } from '../directions';
import { fresnelBetween, fresnelDielectric, refractedCosine } from '../fresnel';
import { evaluateReflection, Highlight, HighlightMaterial, lookUpHighlight } from '../highlight';
import { sampleFacet } from '../microfacets';
import { borrowBxdf, spectrumAt } from '../parameters';
import { multipleScatteringGlass } from '../principled/multiple-scattering';
import { bounceRefraction, evaluateRefraction, isMatched, refract } from '../refraction';
import { setDirection, setSample, takeBounce } from '../samples';
import { diffusingBody } from './plastic';

@unmanaged
export class DielectricMaterial extends HighlightMaterial {
  transmittance: Texture;
  subsurface: SubsurfaceParameters | null;
}

@unmanaged
export class Dielectric extends Bxdf {
  highlight: Highlight;

  /** The index beyond the surface over that on the side of `wo`. */
  etaFrom(wo: Vec3): f32 {
    return zOf(wo) > 0 ? this.eta : 1 / this.eta;
  }
}

/** `transmittance` multiplies the refraction, and is the record's `albedo`. */
export function dielectricOf(highlight: Highlight, transmittance: Spectrum): Dielectric {
  if (isMatched(highlight.eta)) highlight.roughness = 0;
  const lobes = highlight.lobe() | Lobe.Transmission;
  const glass = borrowBxdf<Dielectric>(BxdfKind.Dielectric, transmittance, lobes, highlight.roughness);
  glass.eta = highlight.eta;
  glass.sided = true;
  glass.highlight = highlight;
  return glass;
}

export function lookUpDielectric(material: DielectricMaterial, surface: Surface): Bxdf {
  const highlight = lookUpHighlight(material, surface);
  const transmittance = spectrumAt(material.transmittance, surface);
  const tables = material.tables;
  if (tables && highlight.roughness > 0 && !isMatched(highlight.eta))
    return multipleScatteringGlass(highlight, transmittance, tables);
  const subsurface = material.subsurface;
  if (!subsurface) return dielectricOf(highlight, transmittance);
  const color = bodyColorAt(subsurface, surface, transmittance);
  const through = subsurface.albedo ? times(color, transmittance) : color;
  return diffusingBody(highlight, through, lookUpDiffusion(subsurface, surface, color, highlight.eta));
}

export function evaluateDielectric(glass: Dielectric, wo: Vec3, wi: Vec3, mode: TransportMode, out: BsdfValue): void {
  if (glass.roughness === 0) {
    out.clear();
    return;
  }
  const eta = glass.etaFrom(wo);
  const above = flippedWith(wo, wo);
  const other = flippedWith(wi, wo);
  if (zOf(other) > 0) {
    const reflectance = fresnelDielectric(evaluateReflection(glass.highlight, above, other, out), eta);
    out.set(scale(times(out.value, glass.highlight.color), reflectance), out.pdf * reflectance);
  } else {
    const reflectance = evaluateRefraction(glass.highlight, above, other, eta, mode, out);
    out.set(times(out.value, glass.albedo), out.pdf * (1 - reflectance));
  }
}

function bounceSmooth(
  glass: Dielectric,
  wo: Vec3,
  reflects: bool,
  reflectance: f32,
  mode: TransportMode,
  sample: BsdfSample,
): bool {
  if (reflects) {
    const weight = scale(glass.highlight.color, reflectance);
    return setSample(sample, mirrorDirection(wo), weight, reflectance, Lobe.Specular | Lobe.Reflection);
  }
  const through = scale(glass.albedo, 1 - reflectance);
  const found = bounceRefraction(flippedWith(wo, wo), glass.etaFrom(wo), mode, through, 1 - reflectance, sample);
  sample.wi = flippedWith(sample.wi, wo);
  return found;
}

export function bounceDielectric(
  glass: Dielectric,
  wo: Vec3,
  side: Lobe,
  mode: TransportMode,
  sample: BsdfSample,
): bool {
  const reflectance = fresnelDielectric(abs<f32>(zOf(wo)), glass.etaFrom(wo));
  return bounceSmooth(glass, wo, side === Lobe.Reflection, reflectance, mode, sample);
}

export function sampleDielectric(glass: Dielectric, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  const eta = glass.etaFrom(wo);
  const above = flippedWith(wo, wo);
  if (glass.roughness === 0) {
    const reflectance = fresnelDielectric(zOf(above), eta);
    return bounceSmooth(glass, wo, zOf(u) < reflectance, reflectance, mode, sample) && takeBounce(sample);
  }
  const facet = sampleFacet(glass.highlight, above, u);
  const cosine = dot(above, facet);
  const refracted = refractedCosine(cosine, eta);
  if (wOf(facet) < fresnelBetween(cosine, refracted, eta))
    return setDirection(sample, flippedWith(reflect(above, facet), wo), Lobe.Glossy | Lobe.Reflection);
  const wi = flippedWith(refract(above, facet, refracted, eta), wo);
  setDirection(sample, wi, Lobe.Glossy | Lobe.Transmission);
  sample.eta = eta;
  return true;
}
