// Reads the textures of a `principled` material, with the meanings of glTF 2.0 and its KHR_materials extensions.
import { clamp, lerp, min, square } from '../../math/scalar';
import {
  broadcast,
  isBlack,
  maxComponent,
  minLanes,
  minus,
  mix,
  plusScaled,
  Spectrum,
  scale,
  vec3,
} from '../../math/vector';
import { borrow } from '../../memory/scratch';
import { Lobe, Material } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { Texture } from '../../records/texture';
import { AlbedoTables } from '../albedo-table';
import { fresnelHeadOn } from '../fresnel';
import { borrowHighlight, FresnelTerm, tangentAt } from '../highlight';
import { FacetDistribution, Microfacets } from '../microfacets';
import { amountAt, fractionAt, indexAt, relativeIndex, spectrumAt } from '../parameters';
import { isMatched } from '../refraction';
import { borrowSheen } from '../sheen';
import { ThinFilm } from '../thin-film';
import { complete } from './complete';
import { CLEARCOAT_HEAD_ON } from './cover';
import { borrowGlass, borrowPrincipled, Clearcoat, Principled } from './records';

/** A texture that may be null is so if it is 0 everywhere. Those after it that it makes idle are then left out too. */
@unmanaged
export class PrincipledMaterial extends Material {
  tables: AlbedoTables;
  baseColor: Texture;
  metallic: Texture;
  roughness: Texture;
  ior: Texture;
  specular: Texture;
  specularColor: Texture;
  transmission: Texture | null;
  dispersion: Texture | null;
  diffuseTransmission: Texture | null;
  diffuseTransmissionColor: Texture;
  clearcoat: Texture | null;
  clearcoatRoughness: Texture;
  sheenColor: Texture | null;
  sheenRoughness: Texture;
  anisotropy: Texture | null;
  tangentMap: Texture | null;
  tangentAngle: Texture | null;
  iridescence: Texture | null;
  iridescenceIor: Texture;
  iridescenceThickness: Texture;
  thin: bool;
  unlit: bool;
}

/** An infinite index refracts as this one does. */
const MAX_INDEX: f32 = 100;

/** The index inside over that outside, or 0 for an infinite one. Every Fresnel term of the base follows from it. */
function relativeIndexAt(material: PrincipledMaterial, surface: Surface): f32 {
  const ior = amountAt(material.ior, surface);
  if (ior === 0) return 0;
  const eta = relativeIndex(ior, material.dispersion, surface);
  return isMatched(eta) ? 1 : eta;
}

function optionalFractionAt(texture: Texture | null, surface: Surface): f32 {
  return texture ? fractionAt(texture, surface) : 0;
}

function reflectanceAt(texture: Texture, surface: Surface): Spectrum {
  return minLanes(broadcast(1), spectrumAt(texture, surface));
}

function lookUpFacets(material: PrincipledMaterial, surface: Surface): Microfacets {
  const facets = borrow<Microfacets>();
  const alpha = square(fractionAt(material.roughness, surface));
  const strength = optionalFractionAt(material.anisotropy, surface);
  const tangent = strength > 0 ? tangentAt(material.tangentMap, material.tangentAngle, surface) : vec3(1, 0, 0);
  facets.shape(FacetDistribution.Ggx, lerp(alpha, 1, square(strength)), alpha, tangent);
  facets.correlated = true;
  return facets;
}

function lookUpFilm(material: PrincipledMaterial, surface: Surface): ThinFilm | null {
  const weight = optionalFractionAt(material.iridescence, surface);
  if (weight === 0) return null;
  const film = borrow<ThinFilm>();
  film.weight = weight;
  film.eta = indexAt(material.iridescenceIor, surface);
  film.thickness = amountAt(material.iridescenceThickness, surface);
  return film.thickness > 0 ? film : null;
}

function lookUpClearcoat(material: PrincipledMaterial, surface: Surface): Clearcoat | null {
  const weight = optionalFractionAt(material.clearcoat, surface);
  if (weight === 0) return null;
  const coat = borrow<Clearcoat>();
  coat.weight = weight;
  coat.roughness = fractionAt(material.clearcoatRoughness, surface);
  coat.top = borrowHighlight(FresnelTerm.Schlick, broadcast(CLEARCOAT_HEAD_ON), 1);
  coat.top.shape(FacetDistribution.Ggx, square(coat.roughness), square(coat.roughness), vec3(1, 0, 0));
  coat.top.correlated = true;
  return coat;
}

function lookUpSheen(model: Principled, material: PrincipledMaterial, surface: Surface): void {
  const texture = material.sheenColor;
  if (!texture) return;
  const color = reflectanceAt(texture, surface);
  if (!isBlack(color)) model.sheen = borrowSheen(color, fractionAt(material.sheenRoughness, surface));
}

/** Maps the exact Fresnel term onto the range from the dielectric's colour head-on to `specular`. */
function addGlass(model: Principled, weight: f32, color: Spectrum, specular: f32): void {
  const glass = borrowGlass(weight, color);
  const exact = fresnelHeadOn(model.eta);
  glass.slope = scale(minus(broadcast(specular), model.dielectricHeadOn), 1 / (1 - exact));
  glass.offset = plusScaled(model.dielectricHeadOn, glass.slope, -exact);
  model.glass = glass;
  model.dielectricWeight -= weight;
}

function addTransmission(model: Principled, thin: bool, weight: f32, eta: f32, base: Spectrum, specular: f32): void {
  // Light enters a solid and leaves it, and takes on the base colour once in all.
  const color = thin ? base : f32x4.sqrt(base);
  if (!thin && eta !== 1) {
    model.refracts = true;
    model.eta = eta === 0 ? MAX_INDEX : clamp(eta, 1 / MAX_INDEX, MAX_INDEX);
    if (weight > 0) addGlass(model, weight, color, specular);
  } else if (weight > 0) {
    model.sheet = scale(color, weight);
    if (!thin) model.sheetLobe = Lobe.Specular;
    else if (eta !== 1 && model.isRough()) model.sheetLobe = Lobe.Glossy;
  }
}

function addDielectric(model: Principled, material: PrincipledMaterial, surface: Surface, base: Spectrum): void {
  const weight: f32 = 1 - model.metalWeight;
  const eta = relativeIndexAt(material, surface);
  const specular = fractionAt(material.specular, surface);
  const headOn = scale(spectrumAt(material.specularColor, surface), fresnelHeadOn(eta));
  model.dielectricWeight = weight;
  model.dielectricHeadOn = scale(minLanes(broadcast(1), headOn), specular);
  // Schlick's term would keep its grazing reflection where the indices match, and there is no boundary.
  model.dielectricGrazing = specular * min(1, 20 * abs<f32>(eta - 1));
  const transmission = optionalFractionAt(material.transmission, surface);
  if (material.transmission) addTransmission(model, material.thin, weight * transmission, eta, base, specular);
  const diffuse = weight * (1 - transmission);
  const through = optionalFractionAt(material.diffuseTransmission, surface);
  model.diffuse = scale(base, diffuse * (1 - through));
  if (through > 0)
    model.diffuseTransmission = scale(spectrumAt(material.diffuseTransmissionColor, surface), diffuse * through);
  const seen = plusScaled(model.dielectricHeadOn, base, 1 - maxComponent(model.dielectricHeadOn));
  model.albedo = mix(seen, base, model.metalWeight);
}

export function principledAt(material: PrincipledMaterial, surface: Surface): Principled {
  const base = spectrumAt(material.baseColor, surface);
  const model = borrowPrincipled(lookUpFacets(material, surface), base);
  if (material.unlit) return complete(model, material.tables);
  model.metalWeight = fractionAt(material.metallic, surface);
  model.metalHeadOn = minLanes(broadcast(1), base);
  addDielectric(model, material, surface, base);
  model.film = lookUpFilm(material, surface);
  model.coat = lookUpClearcoat(material, surface);
  lookUpSheen(model, material, surface);
  return complete(model, material.tables);
}
