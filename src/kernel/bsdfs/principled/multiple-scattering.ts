// `conductor` and `dielectric` with `multipleScattering`. They are the metal and the glass of the principled BSDF.
import { min } from '../../math/scalar';
import { Spectrum, vec3, xOf, yOf } from '../../math/vector';
import { AlbedoTables } from '../albedo-table';
import { Highlight } from '../highlight';
import { FacetDistribution } from '../microfacets';
import { complete } from './complete';
import { borrowGlass, borrowPrincipled, Principled } from './records';

/** The tables are for height-correlated shadowing, and end at an α of 1. */
function borrowWithFacets(facets: Highlight, albedo: Spectrum): Principled {
  const tangent = vec3(xOf(facets.turnCosine), xOf(facets.turnSine), 0);
  facets.shape(facets.distribution as FacetDistribution, min(1, xOf(facets.alpha)), min(1, yOf(facets.alpha)), tangent);
  facets.correlated = true;
  return borrowPrincipled(facets, albedo);
}

export function multipleScatteringMetal(highlight: Highlight, tables: AlbedoTables): Principled {
  const model = borrowWithFacets(highlight, highlight.reflectance(1));
  model.conductor = highlight;
  model.metalWeight = 1;
  return complete(model, tables);
}

export function multipleScatteringGlass(
  highlight: Highlight,
  transmittance: Spectrum,
  tables: AlbedoTables,
): Principled {
  const model = borrowWithFacets(highlight, transmittance);
  const glass = borrowGlass(1, transmittance);
  glass.reflectionColor = highlight.color;
  model.glass = glass;
  model.eta = highlight.eta;
  model.refracts = true;
  return complete(model, tables);
}
