// The boundary of glass or water, smooth or rough (Walter et al. 2007). The outside is in front.
import { dot, reflect, Spectrum, scale, times, Vec3, wOf, zOf } from '../../math/vector';
import { BsdfSample, BsdfValue, Lobe, Scattering, TransportMode } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { Texture } from '../../textures/texture';
import { bodyColorAt, lookUpDiffusion, SubsurfaceParameters } from '../diffusion';
import { sampleFacet } from '../facets';
import { fresnelBetween, fresnelDielectric, refractedCosine } from '../fresnel';
import { Highlight, HighlightMaterial, lookUpHighlight, weighReflection } from '../highlight';
import { weigh } from '../lobes';
import { bounceRefraction, isMatched, refract, weighRefraction } from '../refraction';
import {
  borrowScattering,
  flippedWith,
  Model,
  mirrorDirection,
  setNothing,
  setSample,
  setValue,
  spectrumAt,
  takeBounce,
} from '../scattering';
import { diffusingBody } from './plastic';

@unmanaged
export class DielectricMaterial extends HighlightMaterial {
  transmittance: Texture;
  subsurface: SubsurfaceParameters | null;
}

@unmanaged
export class Dielectric extends Scattering {
  highlight: Highlight;

  /** The index beyond the surface over that on the side of `wo`. */
  etaFrom(wo: Vec3): f32 {
    return zOf(wo) > 0 ? this.eta : 1 / this.eta;
  }
}

/** `transmittance` multiplies the refraction, and is the record's `albedo`. */
export function dielectricOf(highlight: Highlight, transmittance: Spectrum): Scattering {
  if (isMatched(highlight.eta)) highlight.roughness = 0;
  const lobes = highlight.lobe() | Lobe.Transmission;
  const glass = borrowScattering<Dielectric>(Model.Dielectric, transmittance, lobes, highlight.roughness);
  glass.eta = highlight.eta;
  glass.sided = true;
  glass.highlight = highlight;
  return glass;
}

export function lookUpDielectric(material: DielectricMaterial, surface: Surface): Scattering {
  const highlight = lookUpHighlight(material, surface);
  const transmittance = spectrumAt(material.transmittance, surface);
  const subsurface = material.subsurface;
  if (!subsurface) return dielectricOf(highlight, transmittance);
  const color = bodyColorAt(subsurface, surface, transmittance);
  const through = subsurface.albedo ? times(color, transmittance) : color;
  return diffusingBody(highlight, through, lookUpDiffusion(subsurface, surface, color, highlight.eta));
}

export function evaluateDielectric(glass: Dielectric, wo: Vec3, wi: Vec3, mode: TransportMode, out: BsdfValue): void {
  if (glass.roughness === 0) {
    setNothing(out);
    return;
  }
  const eta = glass.etaFrom(wo);
  const above = flippedWith(wo, wo);
  const other = flippedWith(wi, wo);
  if (zOf(other) > 0) {
    const reflectance = fresnelDielectric(weighReflection(glass.highlight, above, other, out), eta);
    setValue(out, scale(times(out.value, glass.highlight.color), reflectance), out.pdf * reflectance);
  } else {
    const reflectance = weighRefraction(glass.highlight, above, other, eta, mode, out);
    setValue(out, times(out.value, glass.albedo), out.pdf * (1 - reflectance));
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
    return weigh(glass, wo, flippedWith(reflect(above, facet), wo), mode, Lobe.Glossy | Lobe.Reflection, sample);
  const wi = flippedWith(refract(above, facet, refracted, eta), wo);
  const found = weigh(glass, wo, wi, mode, Lobe.Glossy | Lobe.Transmission, sample);
  sample.eta = eta;
  return found;
}
