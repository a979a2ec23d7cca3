// The value and the pdf of the lobes of the principled BSDF that are not specular.
import { min } from '../../math/scalar';
import {
  broadcast,
  dot,
  maxComponent,
  plus,
  plusScaled,
  Spectrum,
  scale,
  times,
  Vec3,
  wOf,
  xOf,
  yOf,
  zOf,
} from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfValue, TransportMode } from '../../records/bsdf';
import { flipped, flippedWith } from '../directions';
import { evaluateReflection } from '../highlight';
import { boundedPdfFactor, evaluateFacet } from '../microfacets';
import { etaScale, refractingFacet, refractionJacobian } from '../refraction';
import { evaluateSheen } from '../sheen';
import { Glass, Principled, Side } from './records';
import { dielectricReflectance, glassReflectance, opaqueReflectance, turnedBack } from './reflectance';
import { Albedos, findAlbedos } from './remainder';
import { broadPdf } from './sampling';

/** What the layers leave of one bounce on a facet. */
function belowBoth(o: Albedos, i: Albedos): f32 {
  return min(o.belowCoat, i.belowCoat) * min(o.belowSheen, i.belowSheen);
}

/** All that a facet of the glass reflects, with the probability that it is sampled so in the fourth lane. */
export function glassReflection(model: Principled, glass: Glass, side: Side, cosine: f32, facetZ: f32): v128 {
  const fresnel = glassReflectance(model, glass, side, cosine);
  const largest = maxComponent(fresnel);
  const back: f32 = largest < 1 ? (1 - largest) * turnedBack(model, side, cosine, facetZ) : 0;
  const color = scale(plusScaled(times(fresnel, glass.reflectionColor), glass.refractionColor, back), glass.weight);
  return f32x4.replace_lane(color, 3, largest + back);
}

/** What a facet of the glass refracts, but for the layers. */
export function glassRefraction(model: Principled, glass: Glass, side: Side, cosine: f32): Spectrum {
  return scale(glass.refractionColor, glass.weight * (1 - maxComponent(glassReflectance(model, glass, side, cosine))));
}

/** The z of the facet that reflects `wo` into `wi`, and has this cosine to both. */
function halfwayZ(wo: Vec3, wi: Vec3, cosine: f32): f32 {
  return (zOf(wo) + zOf(wi)) / (2 * cosine);
}

// In the next four, `wo` is flipped to have z above 0, and `wi` with it.

function evaluateFacetReflection(model: Principled, side: Side, pmf: v128, wo: Vec3, wi: Vec3, out: BsdfValue): void {
  const cosine = evaluateReflection(model.facets, wo, wi, out);
  if (out.pdf === 0) return;
  let fresnel = opaqueReflectance(model, cosine, dielectricReflectance(model, cosine));
  let probability = xOf(pmf) * boundedPdfFactor(model.facets, wo);
  const glass = model.glass;
  if (glass) {
    const reflection = glassReflection(model, glass, side, cosine, halfwayZ(wo, wi, cosine));
    fresnel = plus(fresnel, reflection);
    probability += yOf(pmf) * wOf(reflection);
  }
  out.set(times(out.value, fresnel), out.pdf * probability);
}

/** The pdf of a reflection off the glass that points below the surface, and that sampling mirrors up to `wi`. */
function foldedPdf(model: Principled, glass: Glass, side: Side, wo: Vec3, wi: Vec3, scratch: BsdfValue): f32 {
  if (zOf(wi) >= zOf(wo)) return 0;
  const below = flipped(wi);
  const cosine = evaluateReflection(model.facets, wo, below, scratch);
  if (scratch.pdf === 0) return 0;
  return scratch.pdf * wOf(glassReflection(model, glass, side, cosine, halfwayZ(wo, below, cosine)));
}

function evaluateGlassRefraction(
  model: Principled,
  glass: Glass,
  side: Side,
  wo: Vec3,
  wi: Vec3,
  out: BsdfValue,
): void {
  const facet = refractingFacet(wo, wi, side.eta);
  const jacobian = refractionJacobian(wo, wi, facet, side.eta);
  if (jacobian === 0) {
    out.clear();
    return;
  }
  const cosine = dot(wo, facet);
  evaluateFacet(model.facets, wo, wi, facet, jacobian, out);
  out.set(
    times(out.value, glassRefraction(model, glass, side, cosine)),
    out.pdf * (1 - wOf(glassReflection(model, glass, side, cosine, zOf(facet)))),
  );
}

/** A sheet transmits as its mirror image would reflect. */
function evaluateSheet(model: Principled, wo: Vec3, wi: Vec3, out: BsdfValue): void {
  const cosine = evaluateReflection(model.facets, wo, flipped(wi), out);
  if (out.pdf === 0) return;
  const color = scale(model.sheet, 1 - maxComponent(dielectricReflectance(model, cosine)));
  out.set(times(out.value, color), out.pdf * boundedPdfFactor(model.facets, wo));
}

function evaluateReflections(
  model: Principled,
  o: Albedos,
  i: Albedos,
  pmf: v128,
  wo: Vec3,
  wi: Vec3,
  out: BsdfValue,
): void {
  const side = model.sideOf(wo);
  const above = flippedWith(wo, wo);
  const other = flippedWith(wi, wo);
  const glass = model.glass;
  const folded: f32 =
    glass !== null && model.isRough()
      ? yOf(pmf) * foldedPdf(model, changetype<Glass>(glass), side, above, other, out)
      : 0;
  if (model.isRough()) evaluateFacetReflection(model, side, pmf, above, other, out);
  else out.clear();
  let value = out.value;
  if (side.covered) {
    const sheen = model.sheen;
    const ofSheen = sheen ? evaluateSheen(sheen, above, other) : broadcast(0);
    value = plusScaled(scale(value, belowBoth(o, i)), ofSheen, min(o.belowCoat, i.belowCoat));
  }
  const remainder = times(times(o.reflected, side.reflectedScale), i.reflected);
  out.set(plusScaled(value, remainder, zOf(other)), out.pdf + folded + zOf(pmf) * broadPdf(model, zOf(other)));
}

function evaluateTransmissions(
  model: Principled,
  o: Albedos,
  i: Albedos,
  pmf: v128,
  wo: Vec3,
  wi: Vec3,
  out: BsdfValue,
): void {
  const above = flippedWith(wo, wo);
  const other = flippedWith(wi, wo);
  const glass = model.glass;
  if (glass && model.isRough()) evaluateGlassRefraction(model, glass, model.sideOf(wo), above, other, out);
  else if (model.hasRoughSheet()) evaluateSheet(model, above, other, out);
  else out.clear();
  const remainder = times(times(o.transmitted, model.sideOf(wi).transmittedScale), i.transmitted);
  out.set(
    plusScaled(scale(out.value, belowBoth(o, i)), remainder, -zOf(other)),
    yOf(pmf) * out.pdf + wOf(pmf) * broadPdf(model, -zOf(other)),
  );
}

/** `o` and `pmf` are those of `wo`. */
export function evaluateLobesOf(
  model: Principled,
  o: Albedos,
  pmf: v128,
  wo: Vec3,
  wi: Vec3,
  mode: TransportMode,
  out: BsdfValue,
): void {
  const start = mark();
  const i = borrow<Albedos>();
  findAlbedos(model, wi, i);
  if (zOf(wo) * zOf(wi) > 0) evaluateReflections(model, o, i, pmf, wo, wi, out);
  else {
    evaluateTransmissions(model, o, i, pmf, wo, wi, out);
    out.value = scale(out.value, etaScale(model.sideOf(wo).eta, mode));
  }
  release(start);
}
