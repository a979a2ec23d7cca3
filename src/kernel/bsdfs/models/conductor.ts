// A highlight alone: metals and mirrors. Light that would bounce twice among the facets is lost.
import { dot, reflect, times, Vec3, zOf } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, BsdfValue, Lobe, Scattering } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { sampleFacet, weighFacet } from '../facets';
import { bounceHighlight, Highlight, HighlightMaterial, lookUpHighlight } from '../highlight';
import { setWeighed } from '../lobes';
import { borrowScattering, Model } from '../scattering';

@unmanaged
export class Conductor extends Scattering {
  highlight: Highlight;
}

export function lookUpConductor(material: HighlightMaterial, surface: Surface): Scattering {
  const highlight = lookUpHighlight(material, surface);
  const metal = borrowScattering<Conductor>(
    Model.Conductor,
    highlight.reflectance(1),
    highlight.lobe(),
    highlight.roughness,
  );
  metal.highlight = highlight;
  return metal;
}

export function sampleConductor(metal: Conductor, wo: Vec3, u: v128, sample: BsdfSample): bool {
  const highlight = metal.highlight;
  if (highlight.roughness === 0) return bounceHighlight(highlight, wo, Lobe.Reflection, 1, sample);
  const facet = sampleFacet(highlight, wo, u);
  const wi = reflect(wo, facet);
  if (!(zOf(wi) > 0)) return false;
  const start = mark();
  const value = borrow<BsdfValue>();
  weighFacet(highlight, wo, wi, facet, 0.25, value);
  value.value = times(value.value, highlight.reflectance(dot(wo, facet)));
  const found = setWeighed(sample, wi, value, Lobe.Glossy | Lobe.Reflection);
  release(start);
  return found;
}
