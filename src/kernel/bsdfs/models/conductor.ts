// A highlight alone: metals, mirrors and the top of a coat. Light that would bounce twice among the facets is lost.
import { dot, reflect, times, Vec3, zOf } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, BsdfValue, Bxdf, Lobe } from '../../records/bsdf';
import { BxdfKind } from '../../records/kinds.generated';
import { Surface } from '../../records/surface';
import { bounceHighlight, evaluateHighlight, Highlight, HighlightMaterial, lookUpHighlight } from '../highlight';
import { evaluateFacet, sampleFacet } from '../microfacets';
import { borrowBxdf } from '../parameters';
import { multipleScatteringMetal } from '../principled/multiple-scattering';
import { setDirection, setWeight } from '../samples';

@unmanaged
export class Conductor extends Bxdf {
  highlight: Highlight;
}

export function conductorOf(highlight: Highlight): Conductor {
  const metal = borrowBxdf<Conductor>(
    BxdfKind.Conductor,
    highlight.reflectance(1),
    highlight.lobe(),
    highlight.roughness,
  );
  metal.highlight = highlight;
  return metal;
}

export function lookUpConductor(material: HighlightMaterial, surface: Surface): Bxdf {
  const highlight = lookUpHighlight(material, surface);
  const tables = material.tables;
  if (tables && highlight.roughness > 0) return multipleScatteringMetal(highlight, tables);
  return conductorOf(highlight);
}

export function evaluateConductor(metal: Conductor, wo: Vec3, wi: Vec3, out: BsdfValue): void {
  evaluateHighlight(metal.highlight, wo, wi, out);
}

export function bounceConductor(metal: Conductor, wo: Vec3, sample: BsdfSample): bool {
  return bounceHighlight(metal.highlight, wo, 1, sample);
}

/** It evaluates its own sample, as it already has the facet. */
export function sampleConductor(metal: Conductor, wo: Vec3, u: v128, sample: BsdfSample): bool {
  const highlight = metal.highlight;
  if (highlight.roughness === 0) return bounceConductor(metal, wo, sample);
  const facet = sampleFacet(highlight, wo, u);
  const wi = reflect(wo, facet);
  if (!(zOf(wi) > 0)) return false;
  const start = mark();
  const value = borrow<BsdfValue>();
  evaluateFacet(highlight, wo, wi, facet, 0.25, value);
  value.value = times(value.value, highlight.reflectance(dot(wo, facet)));
  const found = setDirection(sample, wi, Lobe.Glossy | Lobe.Reflection) && setWeight(sample, value);
  release(start);
  return found;
}
