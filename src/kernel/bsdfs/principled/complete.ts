// Derives the rest of a `Principled` from its parts: the slices of the tables, the means of the remainders, the flags.
import { INV_PI, lerp, max, min, square } from '../../math/scalar';
import {
  broadcast,
  isBlack,
  maxComponent,
  maxLanes,
  minLanes,
  mix,
  over,
  plusScaled,
  Spectrum,
  scale,
  vec3,
  xOf,
  yOf,
  zOf,
} from '../../math/vector';
import { polarDirection } from '../../math/warp';
import { borrow } from '../../memory/scratch';
import { Lobe } from '../../records/bsdf';
import { AlbedoTables, sliceAt, sliceFor } from '../albedo-table';
import { indexCoordinate, MEAN_SCHLICK_WEIGHT, meanLossScale, multipleBounceColor } from '../facet-albedo';
import { meanFresnel } from '../fresnel';
import { ALL_NODES, cosineAt, SMOOTH_NODES, weightAt } from '../quadrature';
import { layerOverlap } from './cover';
import { Glass, Principled, Side } from './records';
import { meanDielectricReflectance, meanMetalReflectance } from './reflectance';
import { Albedos, balance, coverFromInside, findUnbalancedAlbedos, glassLossOf, setBareRemainders } from './remainder';

/** A remainder whose mean is below this is left out. */
const MIN_MEAN: f32 = 1e-12;

function borrowSide(eta: f32, covered: bool): Side {
  const side = borrow<Side>();
  side.eta = eta;
  side.covered = covered;
  return side;
}

function sliceCover(model: Principled, tables: AlbedoTables): void {
  const coat = model.coat;
  const sheen = model.sheen;
  if (coat && coat.top.roughness > 0) coat.mirror = sliceFor(tables.mirror, coat.top, 0);
  if (sheen) sheen.slice = sliceAt(tables.sheen, square(sheen.roughness), 0, coat ? coat.roughness : 0);
  if (!model.isRough()) return;
  if (coat) model.underCoat = sliceFor(tables.covered, model.facets, coat.roughness);
  if (sheen) model.underSheen = sliceFor(tables.covered, model.facets, sheen.layerCoordinate());
}

/** For diffuse light from the thinner medium. */
function meanExactFresnel(eta: f32): f32 {
  return meanFresnel(min(4, max(eta, 1 / eta)));
}

/**
 * The loss is linear in the Fresnel term. So for `offset` + `slope`·F it follows from those for F, for 0 and for 1.
 * A film counts as if it changed that term evenly at all angles.
 */
function sliceGlass(model: Principled, glass: Glass, side: Side, tables: AlbedoTables): void {
  let offset = maxComponent(glass.offset);
  let slope = maxComponent(plusScaled(glass.offset, glass.slope, 1)) - offset;
  const exact = meanExactFresnel(side.eta);
  const film = model.film;
  if (film) {
    const filmed = maxComponent(meanDielectricReflectance(model));
    slope = lerp(slope, (1 - filmed) / (1 - exact), film.weight);
    offset = filmed - slope * exact;
  }
  glass.meanReflectance = min(1, max(0, offset + slope * exact));
  side.lossWeights = vec3(slope, 1 - offset - slope, offset);
  side.glassSlice = sliceFor(side.eta > 1 ? tables.entering : tables.leaving, model.facets, indexCoordinate(side.eta));
}

/** The tables are for isotropic facets with the exact Fresnel term, under one whole layer. */
function sliceCoverFromInside(model: Principled, glass: Glass, tables: AlbedoTables): void {
  const table = model.eta > 1 ? tables.leavingCover : tables.enteringCover;
  const alpha: f32 = 0.5 * (xOf(model.facets.alpha) + yOf(model.facets.alpha));
  const index = indexCoordinate(model.eta);
  const refracted: f32 = (1 - glass.meanReflectance) / (1 - meanExactFresnel(model.eta));
  const coat = model.coat;
  const sheen = model.sheen;
  const weight = glass.weight * refracted * layerOverlap(model);
  if (coat) {
    glass.insideCoat = sliceAt(table, alpha, coat.roughness, index);
    glass.insideCoatWeight = weight * coat.weight;
  }
  if (sheen) {
    glass.insideSheen = sliceAt(table, alpha, sheen.layerCoordinate(), index);
    glass.insideSheenWeight = weight * sheen.weight;
  }
}

function setMultipleBounces(model: Principled, meanLoss: f32): void {
  const dielectric = multipleBounceColor(meanDielectricReflectance(model), meanLoss);
  model.dielectricMultiple = maxComponent(dielectric);
  model.multipleReflection = scale(dielectric, model.dielectricWeight);
  if (model.metalWeight > 0) {
    const metal = multipleBounceColor(meanMetalReflectance(model), meanLoss);
    model.multipleReflection = plusScaled(model.multipleReflection, metal, model.metalWeight);
  }
  if (model.hasRoughSheet()) model.multipleTransmission = scale(model.sheet, 1 - model.dielectricMultiple);
}

/** Whether the remainder may be mostly the loss of a narrow lobe, or lie under a narrow sheen. */
function peaksAtHorizon(model: Principled): bool {
  const sheen = model.sheen;
  if (sheen && sheen.roughness < 0.3) return true;
  return model.isRough() && model.facets.roughness < 0.2 && maxComponent(model.diffuse) < 0.05;
}

/** Under layers or a film, the remainders are not linear in what the tables hold. */
function integrateRemainders(model: Principled, side: Side, means: Albedos): void {
  const facets = model.facets;
  const azimuths = model.isRough() && facets.isAnisotropic() ? 3 : 1;
  const share: f32 = 1 / (azimuths as f32);
  let reflected = broadcast(0);
  let transmitted = broadcast(0);
  const peaks = peaksAtHorizon(model);
  const end = peaks ? ALL_NODES : SMOOTH_NODES;
  for (let node = peaks ? SMOOTH_NODES : 0; node < end; node++) {
    const cosine = cosineAt(node);
    const sine = sqrt<f32>(1 - cosine * cosine);
    for (let azimuth = 0; azimuth < azimuths; azimuth++) {
      const w =
        azimuths === 1
          ? vec3(sine, 0, cosine)
          : facets.turnBack(polarDirection(cosine, sine, 0.25 * share * ((azimuth as f32) + 0.5)));
      findUnbalancedAlbedos(model, side, w, means);
      reflected = plusScaled(reflected, means.reflected, share * weightAt(node));
      transmitted = plusScaled(transmitted, means.transmitted, share * weightAt(node));
    }
  }
  means.reflected = reflected;
  means.transmitted = transmitted;
}

/** `mirror` has the means of the loss and of `schlickWeight` over the bounces that are not lost, and the loss's scale. */
function findMeans(model: Principled, side: Side, mirror: v128, means: Albedos): void {
  if (side.covered || (model.film !== null && model.dielectricWeight > 0)) {
    integrateRemainders(model, side, means);
    return;
  }
  means.loss = xOf(mirror);
  means.glassLoss = 0;
  if (model.glass !== null && model.isRough())
    means.glassLoss = glassLossOf(side, scale(side.glassSlice.means(), zOf(mirror)), means.loss);
  means.dielectricFresnel = maxComponent(mix(model.dielectricHeadOn, broadcast(model.dielectricGrazing), yOf(mirror)));
  setBareRemainders(model, means);
  const glass = model.glass;
  if (glass === null || !model.isRough() || !model.front.covered) return;
  const none = broadcast(0);
  coverFromInside(
    glass,
    model.coat ? glass.insideCoat.means() : none,
    model.sheen ? glass.insideSheen.means() : none,
    means,
  );
}

function scaleFor(mean: Spectrum): Spectrum {
  return over(broadcast(INV_PI), maxLanes(broadcast(MIN_MEAN), mean));
}

function setScales(side: Side, means: Albedos): void {
  side.reflectedScale = scaleFor(means.reflected);
  side.transmittedScale = scaleFor(means.transmitted);
}

/** Reciprocity asks that both sides transmit the same, when each is weighed by the square of its index. */
function balanceSides(model: Principled, outside: Albedos, inside: Albedos): void {
  const fromOutside = maxLanes(broadcast(MIN_MEAN), outside.transmitted);
  const fromInside = maxLanes(broadcast(MIN_MEAN), scale(inside.transmitted, square(model.eta)));
  const both = minLanes(fromOutside, fromInside);
  model.front.passing = over(both, fromOutside);
  model.back.passing = over(both, fromInside);
  balance(model.front, outside);
  balance(model.back, inside);
}

function normalizeRemainders(model: Principled, mirror: v128): void {
  // These are not released: a baked material has only as much room as its look-up keeps.
  const outside = borrow<Albedos>();
  findMeans(model, model.front, mirror, outside);
  if (model.refracts) {
    const inside = borrow<Albedos>();
    findMeans(model, model.back, mirror, inside);
    balanceSides(model, outside, inside);
    setScales(model.back, inside);
  }
  setScales(model.front, outside);
}

function setLobes(model: Principled): void {
  const facetLobe = model.isRough() ? Lobe.Glossy : Lobe.Specular;
  const transmitsDiffusely = !isBlack(model.diffuseTransmission);
  const isDiffuse = transmitsDiffusely || !isBlack(model.diffuse);
  let lobes: i32 = Lobe.None;
  if (model.hasHighlight()) lobes |= facetLobe | Lobe.Reflection;
  if (model.glass) lobes |= facetLobe | Lobe.Reflection | Lobe.Transmission;
  if (model.sheetLobe !== Lobe.None) lobes |= model.sheetLobe | Lobe.Transmission;
  if (isDiffuse) lobes |= Lobe.Diffuse | Lobe.Reflection;
  if (transmitsDiffusely) lobes |= Lobe.Transmission;
  if (model.sheen) lobes |= Lobe.Glossy | Lobe.Reflection;
  model.lobes = lobes;
  model.roughness = isDiffuse || model.sheen !== null ? 1 : model.facets.roughness;
  // The narrower a lobe, the nearer to the horizon is the light that it loses.
  model.grazingShare = model.sheen ? (isDiffuse ? 0.25 : 0.5) : 0.8 * square(1 - model.roughness);
  // Glass that hardly bends has a narrow lobe, however rough it is.
  if (model.glass !== null && !isDiffuse)
    model.grazingShare = max(model.grazingShare, 0.8 - 8 * abs<f32>(model.eta - 1));
}

export function complete(model: Principled, tables: AlbedoTables): Principled {
  if (!model.hasHighlight() && model.glass === null && !model.hasRoughSheet()) model.facets.roughness = 0;
  model.front = borrowSide(model.eta, model.coat !== null || model.sheen !== null);
  model.back = model.refracts ? borrowSide(1 / model.eta, false) : model.front;
  if (model.front.covered) sliceCover(model, tables);
  let mirror = vec3(0, MEAN_SCHLICK_WEIGHT, 0);
  if (model.isRough()) {
    model.mirror = sliceFor(tables.mirror, model.facets, 0);
    const means = model.mirror.means();
    const lossScale = meanLossScale(model.facets.roughness);
    mirror = vec3(xOf(means) * lossScale, yOf(means), lossScale);
    setMultipleBounces(model, xOf(mirror));
    const glass = model.glass;
    if (glass) {
      sliceGlass(model, glass, model.front, tables);
      sliceGlass(model, glass, model.back, tables);
      if (model.front.covered) sliceCoverFromInside(model, glass, tables);
    }
  }
  normalizeRemainders(model, mirror);
  setLobes(model);
  return model;
}
