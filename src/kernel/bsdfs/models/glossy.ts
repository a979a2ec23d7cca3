// A Lambertian lobe plus a highlight, added or coupled (Kelemen and Szirmay-Kalos 2001).
import {
  average,
  broadcast,
  isBlack,
  maxLanes,
  minus,
  over,
  plus,
  Spectrum,
  times,
  Vec3,
  zOf,
} from '../../math/vector';
import { BsdfSample, BsdfValue, Lobe, Scattering, TransportMode } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { Texture } from '../../textures/texture';
import { bounceHighlight, Highlight, HighlightMaterial, lookUpHighlight } from '../highlight';
import { evaluateOverDiffuse, highlightChance, sampleDiffuse, sampleHighlight } from '../lobes';
import { borrowScattering, Model, spectrumAt } from '../scattering';

@unmanaged
export class GlossyMaterial extends HighlightMaterial {
  albedo: Texture;
  coupled: bool;
}

@unmanaged
export class Glossy extends Scattering {
  diffuse: Spectrum;
  /** The mean albedo of the diffuse lobe. */
  strength: f32;
  highlight: Highlight;
  coupled: bool;

  chance(wo: Vec3): f32 {
    return highlightChance(average(this.highlight.albedo(zOf(wo))), this.strength);
  }
}

/** What a highlight leaves of the light from one direction. */
export function leftBy(highlight: Highlight, cosine: f32): Spectrum {
  return maxLanes(broadcast(0), minus(broadcast(1), highlight.albedo(cosine)));
}

/** The colour which, times `leftBy` for both directions, gives back `albedo` of what the highlight leaves. */
export function coupledColor(highlight: Highlight, albedo: Spectrum): Spectrum {
  return over(albedo, maxLanes(broadcast(1e-4), minus(broadcast(1), highlight.meanAlbedo())));
}

export function lookUpGlossy(material: GlossyMaterial, surface: Surface): Scattering {
  const highlight = lookUpHighlight(material, surface);
  const albedo = spectrumAt(material.albedo, surface);
  const seen = material.coupled ? times(albedo, leftBy(highlight, 1)) : albedo;
  const matte = !isBlack(albedo);
  const glossy = borrowScattering<Glossy>(
    Model.Glossy,
    plus(seen, highlight.reflectance(1)),
    highlight.lobe() | (matte ? Lobe.Diffuse : 0),
    matte ? 1 : highlight.roughness,
  );
  glossy.diffuse = material.coupled ? coupledColor(highlight, albedo) : albedo;
  glossy.strength = average(seen);
  glossy.highlight = highlight;
  glossy.coupled = material.coupled;
  return glossy;
}

export function evaluateGlossy(glossy: Glossy, wo: Vec3, wi: Vec3, out: BsdfValue): void {
  const highlight = glossy.highlight;
  let diffuse = glossy.diffuse;
  if (glossy.coupled) diffuse = times(diffuse, times(leftBy(highlight, zOf(wo)), leftBy(highlight, zOf(wi))));
  evaluateOverDiffuse(highlight, glossy.chance(wo), diffuse, wo, wi, out);
}

export function sampleGlossy(glossy: Glossy, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  const chance = glossy.chance(wo);
  if (zOf(u) < chance) return sampleHighlight(glossy, glossy.highlight, chance, wo, mode, u, sample);
  return sampleDiffuse(glossy, wo, mode, u, sample);
}

export function bounceGlossy(glossy: Glossy, wo: Vec3, side: Lobe, sample: BsdfSample): bool {
  return bounceHighlight(glossy.highlight, wo, side, glossy.chance(wo), sample);
}
