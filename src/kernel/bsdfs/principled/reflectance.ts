// The Fresnel terms of the three parts, at the cosine between a direction and a facet.
import { lerp, min, safeSqrt, square } from '../../math/scalar';
import { broadcast, maxLanes, minLanes, mix, plus, plusScaled, Spectrum, scale } from '../../math/vector';
import { MEAN_SCHLICK_WEIGHT } from '../facet-albedo';
import { fresnelBetween, fresnelSchlick, refractedCosine, schlickWeight } from '../fresnel';
import { cosineAt, SMOOTH_NODES, weightAt } from '../quadrature';
import { filmReflectance } from '../thin-film';
import { belowCover } from './cover';
import { Glass, Principled, Side } from './records';

/** `bare` under the film, if there is one. */
function filmed(model: Principled, bare: Spectrum, cosine: f32, headOn: Spectrum): Spectrum {
  const film = model.film;
  return film ? mix(bare, filmReflectance(film, cosine, headOn), film.weight) : bare;
}

export function metalReflectance(model: Principled, cosine: f32): Spectrum {
  const conductor = model.conductor;
  if (conductor) return conductor.reflectance(cosine);
  return filmed(model, fresnelSchlick(cosine, model.metalHeadOn), cosine, model.metalHeadOn);
}

export function dielectricReflectance(model: Principled, cosine: f32): Spectrum {
  const bare = mix(model.dielectricHeadOn, broadcast(model.dielectricGrazing), schlickWeight(cosine));
  return filmed(model, bare, cosine, model.dielectricHeadOn);
}

/** That of the metal and the dielectric together, given the dielectric's. */
export function opaqueReflectance(model: Principled, cosine: f32, dielectric: Spectrum): Spectrum {
  const weighted = scale(dielectric, model.dielectricWeight);
  return model.metalWeight > 0 ? plusScaled(weighted, metalReflectance(model, cosine), model.metalWeight) : weighted;
}

function integrate(model: Principled, ofMetal: bool): Spectrum {
  let mean = broadcast(0);
  for (let node = 0; node < SMOOTH_NODES; node++) {
    const cosine = cosineAt(node);
    mean = plusScaled(
      mean,
      ofMetal ? metalReflectance(model, cosine) : dielectricReflectance(model, cosine),
      weightAt(node),
    );
  }
  return mean;
}

export function meanMetalReflectance(model: Principled): Spectrum {
  if (model.film !== null || model.conductor !== null) return integrate(model, true);
  return mix(model.metalHeadOn, broadcast(1), MEAN_SCHLICK_WEIGHT);
}

export function meanDielectricReflectance(model: Principled): Spectrum {
  if (model.film) return integrate(model, false);
  return mix(model.dielectricHeadOn, broadcast(model.dielectricGrazing), MEAN_SCHLICK_WEIGHT);
}

/** The glass refracts what the largest channel of this leaves. Total internal reflection has no colour. */
export function glassReflectance(model: Principled, glass: Glass, side: Side, cosine: f32): Spectrum {
  const one = broadcast(1);
  const refracted = refractedCosine(cosine, side.eta);
  if (refracted === 0) return one;
  const outer = side === model.front ? cosine : refracted;
  const bare = plus(glass.offset, scale(glass.slope, fresnelBetween(cosine, refracted, side.eta)));
  return filmed(model, minLanes(one, maxLanes(broadcast(0), bare)), outer, model.dielectricHeadOn);
}

/**
 * The share of the light that a facet refracts from inside, but that the coat and the sheen send back in. Of the rays
 * that a facet with this z can refract, the steepest sets their albedo and the flattest the shadowing. That is
 * reciprocal, exact for smooth glass, and never more than the layers stop.
 */
export function turnedBack(model: Principled, side: Side, cosine: f32, facetZ: f32): f32 {
  if (side.covered || !model.front.covered) return 0;
  const refracted = refractedCosine(cosine, side.eta);
  const sines = safeSqrt((1 - square(refracted)) * (1 - square(facetZ)));
  const flattest = refracted * facetZ - sines;
  if (flattest <= 0) return 0;
  const stretched = sqrt<f32>(lerp(square(flattest), 1, square(model.facets.roughness)));
  return ((1 - belowCover(model, min(1, refracted * facetZ + sines))) * 2 * flattest) / (flattest + stretched);
}
