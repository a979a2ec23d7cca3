// The principled BSDF at a point. It is a blend of three parts that share their microfacets:
//
// - metal;
// - a dielectric highlight over a diffuse base, or over a transmission that does not bend;
// - glass, which refracts.
//
// Sheen and a clear coat cover them all. Whatever one bounce on a facet does not account for goes into the remainder:
// see remainder.ts.
import { broadcast, Spectrum, Vec3, vec3, zOf } from '../../math/vector';
import { borrow } from '../../memory/scratch';
import { Bxdf, Lobe } from '../../records/bsdf';
import { BxdfKind } from '../../records/kinds.generated';
import { AlbedoSlice } from '../albedo-table';
import { Highlight } from '../highlight';
import { Microfacets } from '../microfacets';
import { borrowBxdf } from '../parameters';
import { Sheen } from '../sheen';
import { ThinFilm } from '../thin-film';

/** The top of the coat is a lobe of its own, since it may have another normal: see materials/flatten.ts. */
@unmanaged
export class Clearcoat {
  top: Highlight;
  weight: f32;
  /** The square root of its α. */
  roughness: f32;
  /** Of the table `mirror`, if it is rough. */
  mirror: AlbedoSlice;
}

@unmanaged
export class Glass {
  /** These multiply the reflection and the refraction. */
  reflectionColor: Spectrum;
  refractionColor: Spectrum;
  /** The exact Fresnel term F becomes `offset` + `slope`·F, which gives it another colour and strength. */
  offset: Spectrum;
  slope: Spectrum;
  weight: f32;
  /** An estimate of what it reflects of diffuse light from the thinner medium. */
  meanReflectance: f32;
  /** If it is rough and covered: slices of `enteringCover` or `leavingCover`, and the weights of their shortfalls. */
  insideCoat: AlbedoSlice;
  insideSheen: AlbedoSlice;
  insideCoatWeight: f32;
  insideSheenWeight: f32;
}

/** What differs between the outside and the inside of a solid. */
@unmanaged
export class Side {
  /** 1 over π times the mean remainders. */
  reflectedScale: Spectrum;
  transmittedScale: Spectrum;
  /** The share of the transmitted remainder that reciprocity lets through. The rest is reflected. */
  passing: Spectrum;
  /** What the glass loses is a sum of the two losses of `glassSlice` and that of a mirror, with these weights. */
  lossWeights: Vec3;
  glassSlice: AlbedoSlice;
  /** The index beyond the surface over that on this side. */
  eta: f32;
  /** Whether a coat or a sheen lies on it. */
  covered: bool;
}

@unmanaged
export class Principled extends Bxdf {
  metalHeadOn: Spectrum;
  dielectricHeadOn: Spectrum;
  // The colours from here on include the weights of their parts.
  diffuse: Spectrum;
  diffuseTransmission: Spectrum;
  /** Of the transmission that does not bend. */
  sheet: Spectrum;
  /** Of the light that bounces more than once, off the metal and the dielectric, and through a rough sheet. */
  multipleReflection: Spectrum;
  multipleTransmission: Spectrum;
  /** In the local frame. */
  coatNormal: Vec3;
  facets: Microfacets;
  /** If set, it gives the metal's Fresnel term in place of `metalHeadOn`. */
  conductor: Highlight | null;
  glass: Glass | null;
  film: ThinFilm | null;
  sheen: Sheen | null;
  coat: Clearcoat | null;
  /** They are the same record unless it `refracts`. */
  front: Side;
  back: Side;
  /** Of the tables `mirror` and `covered`, if the facets are rough. */
  mirror: AlbedoSlice;
  underCoat: AlbedoSlice;
  underSheen: AlbedoSlice;
  metalWeight: f32;
  dielectricWeight: f32;
  dielectricGrazing: f32;
  /** The largest channel of the dielectric's `multipleBounceColor`. */
  dielectricMultiple: f32;
  /** How often the remainder and the sheen are sampled near the horizon, rather than by the cosine. */
  grazingShare: f32;
  /** How `sheet` transmits: as a `Lobe.Glossy` or a `Lobe.Specular`. With `Lobe.None`, it is a crossing. */
  sheetLobe: i32;
  /** Whether it bounds a solid of another index, whose inside has no coat and no sheen. */
  refracts: bool;

  isRough(): bool {
    return this.facets.roughness > 0;
  }

  /** Whether the metal or the dielectric reflects anything. */
  hasHighlight(): bool {
    return this.metalWeight > 0 || (this.dielectricWeight > 0 && (this.dielectricGrazing > 0 || this.film !== null));
  }

  hasRoughSheet(): bool {
    return this.sheetLobe === Lobe.Glossy;
  }

  sideOf(w: Vec3): Side {
    return zOf(w) > 0 ? this.front : this.back;
  }
}

/** One that scatters nothing, until its parts are set and `complete` is called. */
export function borrowPrincipled(facets: Microfacets, albedo: Spectrum): Principled {
  const model = borrowBxdf<Principled>(BxdfKind.Principled, albedo, Lobe.None, facets.roughness);
  const black = broadcast(0);
  model.sided = true;
  model.metalHeadOn = black;
  model.dielectricHeadOn = black;
  model.diffuse = black;
  model.diffuseTransmission = black;
  model.sheet = black;
  model.multipleReflection = black;
  model.multipleTransmission = black;
  model.coatNormal = vec3(0, 0, 1);
  model.facets = facets;
  model.conductor = null;
  model.glass = null;
  model.film = null;
  model.sheen = null;
  model.coat = null;
  model.metalWeight = 0;
  model.dielectricWeight = 0;
  model.dielectricGrazing = 0;
  model.dielectricMultiple = 0;
  model.sheetLobe = Lobe.None;
  model.refracts = false;
  return model;
}

/** Clear glass with the exact Fresnel term. */
export function borrowGlass(weight: f32, refractionColor: Spectrum): Glass {
  const glass = borrow<Glass>();
  glass.reflectionColor = broadcast(1);
  glass.refractionColor = refractionColor;
  glass.offset = broadcast(0);
  glass.slope = broadcast(1);
  glass.weight = weight;
  glass.meanReflectance = 0;
  glass.insideCoatWeight = 0;
  glass.insideSheenWeight = 0;
  return glass;
}
