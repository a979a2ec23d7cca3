// The light that one bounce on a facet does not account for: the diffuse base, the further bounces between facets, and
// what a coat or a sheen sends back down. It is a colour R for each direction, and the lobe R(wo)·R(wi)/(π·mean R)
// returns just that much and is reciprocal (Kelemen and Szirmay-Kalos 2001; Kulla and Conty 2017).
import { clamp, lerp, max, min, square } from '../../math/scalar';
import {
  average,
  broadcast,
  dot,
  maxComponent,
  minus,
  plus,
  plusScaled,
  Spectrum,
  scale,
  times,
  Vec3,
  vec3,
  xOf,
  yOf,
  zOf,
} from '../../math/vector';
import { tableCoordinates } from '../albedo-table';
import { lossAndCosine } from '../facet-albedo';
import { belowCoat } from './cover';
import { Glass, Principled, Side } from './records';
import { dielectricReflectance, opaqueReflectance } from './reflectance';

/** Where the light from one direction goes. */
@unmanaged
export class Albedos {
  /** The remainders that stay on its side, and that go to the other. */
  reflected: Spectrum;
  transmitted: Spectrum;
  /** The Fresnel terms of the metal and the dielectric together, averaged over the facets that it meets. */
  fresnel: Spectrum;
  /** The largest channel of the dielectric's alone. */
  dielectricFresnel: f32;
  /** The shares that do not leave after one bounce off white facets, and off or through the glass. */
  loss: f32;
  glassLoss: f32;
  /** The share that passes the dielectric's highlight. */
  belowHighlight: f32;
  /** The shares that pass the coat, and the sheen. */
  belowCoat: f32;
  belowSheen: f32;
  /** What the sheen reflects. */
  sheen: f32;

  belowCover(): f32 {
    return this.belowCoat * this.belowSheen;
  }
}

/** From the pair of a `glassSlice`, and the loss of a mirror. */
export function glassLossOf(side: Side, pair: v128, mirrorLoss: f32): f32 {
  return min(1, max(0, dot(side.lossWeights, vec3(xOf(pair), yOf(pair), mirrorLoss))));
}

/** Sets the remainders of the bare surface from the losses and `dielectricFresnel`, or their means from their means. */
export function setBareRemainders(model: Principled, albedos: Albedos): void {
  const loss = albedos.loss;
  const below = max(0, 1 - albedos.dielectricFresnel * (1 - loss) - model.dielectricMultiple * loss);
  albedos.belowHighlight = below;
  albedos.reflected = plusScaled(scale(model.diffuse, below), model.multipleReflection, loss);
  albedos.transmitted = plusScaled(scale(model.diffuseTransmission, below), model.multipleTransmission, loss);
  const glass = model.glass;
  if (!glass) return;
  const lost = glass.weight * albedos.glassLoss;
  albedos.reflected = plusScaled(albedos.reflected, glass.reflectionColor, lost * glass.meanReflectance);
  albedos.transmitted = plusScaled(albedos.transmitted, glass.refractionColor, lost * (1 - glass.meanReflectance));
}

/** An estimate of what the glass reflects off the oblique facets, whose light a layer stops most. */
function obliqueGlassReflectance(model: Principled, glass: Glass, cosine: f32): f32 {
  if (model.eta > 1) return glass.meanReflectance;
  const beyondCritical = sqrt<f32>(1 - square(model.eta)) - cosine;
  return clamp(0.5 + beyondCritical / sqrt<f32>(model.facets.roughness), glass.meanReflectance, 1);
}

/**
 * A layer scales a bounce on a facet by the smaller of what it passes in the two directions. That is reciprocal, and
 * exact for a mirror. A rough lobe is left short, by what the table `covered` holds, and the remainder makes that up.
 */
function cover(model: Principled, w: Vec3, coordinates: v128, albedos: Albedos): void {
  const coat = model.coat;
  const sheen = model.sheen;
  albedos.belowCoat = belowCoat(model, w);
  let ofSheen = broadcast(0);
  if (sheen) {
    const pair = sheen.albedos(w);
    albedos.belowSheen = max(0, 1 - sheen.weight * xOf(pair));
    albedos.sheen = average(sheen.color) * xOf(pair) * albedos.belowCoat;
    if (coat) ofSheen = scale(sheen.color, coat.weight * yOf(pair));
  }
  albedos.reflected = plusScaled(ofSheen, albedos.reflected, albedos.belowCover());
  albedos.transmitted = scale(albedos.transmitted, albedos.belowCover());
  if (!model.isRough()) return;
  let shortfall: f32 = 0;
  if (coat) shortfall += coat.weight * xOf(model.underCoat.at(coordinates)) * albedos.belowSheen;
  if (sheen) shortfall += sheen.weight * yOf(model.underSheen.at(coordinates)) * albedos.belowCoat;
  const glass = model.glass;
  const ofGlass: f32 = glass ? glass.weight * obliqueGlassReflectance(model, glass, abs<f32>(zOf(w))) : 0;
  const fresnel = plus(albedos.fresnel, broadcast(ofGlass));
  albedos.reflected = plusScaled(albedos.reflected, fresnel, shortfall);
  if (model.hasRoughSheet())
    albedos.transmitted = plusScaled(albedos.transmitted, model.sheet, shortfall * (1 - albedos.dielectricFresnel));
}

/** From inside, the layers stop more of a rough refraction than `turnedBack` returns. The remainder makes that up. */
export function coverFromInside(glass: Glass, ofCoat: v128, ofSheen: v128, albedos: Albedos): void {
  const shortfall = glass.insideCoatWeight * xOf(ofCoat) + glass.insideSheenWeight * yOf(ofSheen);
  albedos.reflected = plusScaled(albedos.reflected, glass.refractionColor, shortfall);
}

/** As `findAlbedos`, but before the two sides of a solid are made to transmit alike. */
export function findUnbalancedAlbedos(model: Principled, side: Side, w: Vec3, albedos: Albedos): void {
  let cosine = abs<f32>(zOf(w));
  let coordinates = broadcast(0);
  albedos.loss = 0;
  albedos.glassLoss = 0;
  if (model.isRough()) {
    coordinates = tableCoordinates(model.facets, w);
    const pair = lossAndCosine(model.mirror, coordinates);
    albedos.loss = xOf(pair);
    // That cosine suits Schlick's term, which stresses the few oblique facets. A film's colours follow the many others.
    cosine = model.film ? lerp(yOf(pair), cosine, 0.8 * square(cosine) * (1 - model.facets.roughness)) : yOf(pair);
    if (model.glass)
      albedos.glassLoss = glassLossOf(side, scale(side.glassSlice.at(coordinates), zOf(coordinates)), albedos.loss);
  }
  const dielectric = dielectricReflectance(model, cosine);
  albedos.dielectricFresnel = maxComponent(dielectric);
  albedos.fresnel = opaqueReflectance(model, cosine, dielectric);
  albedos.belowCoat = 1;
  albedos.belowSheen = 1;
  albedos.sheen = 0;
  setBareRemainders(model, albedos);
  const glass = model.glass;
  if (side.covered) cover(model, w, coordinates, albedos);
  else if (glass !== null && model.isRough() && model.front.covered) {
    const ofCoat = model.coat ? glass.insideCoat.at(coordinates) : broadcast(0);
    const ofSheen = model.sheen ? glass.insideSheen.at(coordinates) : broadcast(0);
    coverFromInside(glass, ofCoat, ofSheen, albedos);
  }
}

/** Reflects the part of the transmitted remainder that may not pass. */
export function balance(side: Side, albedos: Albedos): void {
  const passed = times(albedos.transmitted, side.passing);
  albedos.reflected = plus(albedos.reflected, minus(albedos.transmitted, passed));
  albedos.transmitted = passed;
}

export function findAlbedos(model: Principled, w: Vec3, albedos: Albedos): void {
  const side = model.sideOf(w);
  findUnbalancedAlbedos(model, side, w, albedos);
  if (model.refracts) balance(side, albedos);
}
