// Distributions of microfacet normals (Walter et al. 2007; Heitz 2014). `wo` and the facet's normal have z above 0.

import { exp, log, unitCircle } from '../math/elementary';
import { clamp, INV_PI, max, min, safeSqrt, square } from '../math/scalar';
import {
  broadcast,
  dot,
  length,
  lengthSquared,
  normalize,
  over,
  plus,
  scale,
  times,
  Vec3,
  vec3,
  xOf,
  yOf,
  zOf,
} from '../math/vector';
import { squareToCone } from '../math/warp';
import { BsdfValue } from '../records/bsdf';
import { mirrorDirection } from './directions';
import { remapped } from './samples';
import { expm1, log1p } from './series';

export const enum FacetDistribution {
  Ggx,
  Beckmann,
  /** Anisotropic as in Ashikhmin and Shirley 2000. */
  Phong,
  /** Beckmann's, with the shadowing of V-grooves (Cook and Torrance 1982). */
  Grooved,
  /** Berry's, with the fixed shadowing of Burley's clearcoat. Isotropic, with α below 1. */
  Berry,
}

/** Narrower lobes are beyond 32-bit floats. Below half of this, a surface is smooth. */
export const MIN_ALPHA: f32 = 0.001;
const MAX_ALPHA: f32 = 100;
/** No sample has a larger squared slope, in units of α², so the 2e-8 of the facets beyond it are left out. */
const BECKMANN_MAX_SLOPE2: f32 = 18;
const BERRY_SHADOWING_ALPHA: f32 = 0.25;

@unmanaged
export class Microfacets {
  /** (α along the tangent, α across it, 1). */
  alpha: Vec3;
  inverseAlpha: Vec3;
  /** The tangent's turn about the normal, as (cos, cos, 1) and (sin, −sin, 0). */
  turnCosine: Vec3;
  turnSine: Vec3;
  distribution: i32;
  /** The larger α; 0 for a perfectly smooth surface, to which nothing in this file applies. */
  roughness: f32;
  /** Whether masking and shadowing are correlated by height, rather than separable. */
  correlated: bool;

  /** `tangent` is a unit vector in the plane of the surface. */
  shape(distribution: FacetDistribution, alphaU: f32, alphaV: f32, tangent: Vec3): void {
    this.alpha = vec3(clamp(alphaU, MIN_ALPHA, MAX_ALPHA), clamp(alphaV, MIN_ALPHA, MAX_ALPHA), 1);
    this.inverseAlpha = over(broadcast(1), this.alpha);
    this.turnCosine = vec3(xOf(tangent), xOf(tangent), 1);
    this.turnSine = vec3(yOf(tangent), -yOf(tangent), 0);
    this.distribution = distribution;
    this.correlated = false;
    this.roughness = max(alphaU, alphaV) < 0.5 * MIN_ALPHA ? 0 : max(xOf(this.alpha), yOf(this.alpha));
  }

  isAnisotropic(): bool {
    return xOf(this.alpha) !== yOf(this.alpha);
  }

  /** Into the frame of the turned tangent. */
  turn(w: Vec3): Vec3 {
    return plus(times(w, this.turnCosine), times(swapXY(w), this.turnSine));
  }

  turnBack(w: Vec3): Vec3 {
    return plus(times(w, this.turnCosine), swapXY(times(w, this.turnSine)));
  }
}

function swapXY(w: Vec3): Vec3 {
  return v128.shuffle<f32>(w, w, 1, 0, 2, 3);
}

function planarSquared(w: Vec3): f32 {
  return square(xOf(w)) + square(yOf(w));
}

/** D: facet area per solid angle of normals and per area of the surface. */
function normalDistribution(facets: Microfacets, facet: Vec3): f32 {
  const cos2 = square(zOf(facet));
  if (cos2 < 1e-12) return 0;
  const slope2 = planarSquared(times(facets.turn(facet), facets.inverseAlpha));
  const peak = INV_PI * xOf(facets.inverseAlpha) * yOf(facets.inverseAlpha);
  switch (facets.distribution) {
    case FacetDistribution.Ggx:
      return peak / square(slope2 + cos2);
    case FacetDistribution.Phong: {
      const sin2 = max(planarSquared(facet), 1e-20);
      return (peak * exp((-slope2 / sin2) * log1p(sin2 / cos2))) / cos2;
    }
    case FacetDistribution.Berry: {
      const alpha2 = square(facets.roughness);
      return (peak * (alpha2 - 1)) / (log(alpha2) * (slope2 + cos2));
    }
    default: {
      if (slope2 > BECKMANN_MAX_SLOPE2 * cos2) return 0;
      const secant2: f32 = 1 / cos2;
      return peak * exp(-slope2 * secant2) * square(secant2);
    }
  }
}

/** Smith's G1: the share of the facets facing `w` that it sees. */
function masking(facets: Microfacets, w: Vec3): f32 {
  const cosine = abs<f32>(zOf(w));
  const berry = facets.distribution === FacetDistribution.Berry;
  const spread2 = planarSquared(berry ? scale(w, BERRY_SHADOWING_ALPHA) : times(facets.turn(w), facets.alpha));
  if (berry || facets.distribution === FacetDistribution.Ggx)
    return (2 * cosine) / (cosine + sqrt<f32>(cosine * cosine + spread2));
  if (cosine * cosine >= 1.6 * 1.6 * spread2) return 1;
  // Walter's rational fit.
  const a = cosine / sqrt<f32>(spread2);
  return min(1, (a * (3.535 + 2.181 * a)) / (1 + a * (2.276 + 2.577 * a)));
}

/** Smith's G2, correlated by height, over the G1 of `wo`. */
function correlatedShadowing(maskingOut: f32, maskingIn: f32, wi: Vec3): f32 {
  // A refraction is masked and shadowed by the same facets as the indices approach each other, and then loses nothing.
  return maskingIn / (zOf(wi) > 0 ? maskingOut + maskingIn - maskingOut * maskingIn : max(maskingOut, maskingIn));
}

function grooveMasking(w: Vec3, facet: Vec3): f32 {
  const height: f32 = 2 * zOf(facet) * abs<f32>(zOf(w));
  const cosine = abs<f32>(dot(w, facet));
  return height >= cosine ? 1 : height / cosine;
}

/**
 * The value, but for its Fresnel term, and the pdf of going from `wo` to `wi` by way of `facet`. `jacobian` is the
 * solid angle of facets per solid angle of `wi`, times the cosine between `wo` and the facet.
 */
export function evaluateFacet(
  facets: Microfacets,
  wo: Vec3,
  wi: Vec3,
  facet: Vec3,
  jacobian: f32,
  out: BsdfValue,
): void {
  const area = normalDistribution(facets, facet);
  if (area === 0) {
    out.clear();
    return;
  }
  const unmasked = (area * jacobian) / zOf(wo);
  if (facets.correlated) {
    const visible = masking(facets, wo);
    const seen = facets.distribution === FacetDistribution.Ggx ? visible : grooveMasking(wo, facet);
    out.set(broadcast(unmasked * visible * correlatedShadowing(visible, masking(facets, wi), wi)), unmasked * seen);
    return;
  }
  if (facets.distribution === FacetDistribution.Ggx) {
    const pdf = unmasked * masking(facets, wo);
    out.set(broadcast(pdf * masking(facets, wi)), pdf);
    return;
  }
  const seen = grooveMasking(wo, facet);
  const unshadowed =
    facets.distribution === FacetDistribution.Grooved
      ? min(seen, grooveMasking(wi, facet))
      : masking(facets, wo) * masking(facets, wi);
  out.set(broadcast(unmasked * unshadowed), unmasked * seen);
}

/** GGX's visible normals, by spherical caps (Dupuy and Benyoub 2023). A `bound` below 1 trims the cap. */
function sampleGgx(facets: Microfacets, wo: Vec3, u: v128, bound: f32): Vec3 {
  const stretched = normalize(times(facets.turn(wo), facets.alpha));
  const onCap = squareToCone(xOf(u), yOf(u), 1 + bound * zOf(stretched));
  return facets.turnBack(normalize(times(plus(onCap, stretched), facets.alpha)));
}

/** In proportion to D·cos θ, for the distributions other than GGX. */
function sampleByArea(facets: Microfacets, u: v128): Vec3 {
  const heading = times(unitCircle(yOf(u)), facets.alpha);
  // The squared slope, in units of that of `heading`.
  let slope2 = max(0, -log(1 - xOf(u)));
  if (facets.distribution === FacetDistribution.Phong) {
    const alpha2 = lengthSquared(heading);
    slope2 = expm1(min(slope2 * alpha2, 30)) / alpha2;
  } else if (facets.distribution === FacetDistribution.Berry) {
    const alpha2 = square(facets.roughness);
    const growth = expm1(-log(alpha2) * xOf(u));
    slope2 = growth / max(1 - alpha2 * (1 + growth), 1e-9);
  }
  const facet = facets.turnBack(f32x4.replace_lane(scale(heading, safeSqrt(slope2)), 2, 1));
  return scale(facet, 1 / length(facet));
}

/** A facet that `wo` sees, with a uniform number that is left of `u.z` in its fourth lane. */
export function sampleFacet(facets: Microfacets, wo: Vec3, u: v128): v128 {
  if (facets.distribution === FacetDistribution.Ggx) return f32x4.replace_lane(sampleGgx(facets, wo, u, 1), 3, zOf(u));
  // The visible normals of V-grooves (Heitz and d'Eon 2014) need no numerical inversion. Crossing to the groove's other
  // wall no more often than needed keeps the strata of u.x and u.y.
  const facet = sampleByArea(facets, u);
  const opposite = mirrorDirection(facet);
  const own = max(0, dot(wo, facet));
  const other = max(0, dot(wo, opposite));
  const probability = max(0, (other - own) / (other + own));
  if (zOf(u) < probability) return f32x4.replace_lane(opposite, 3, zOf(remapped(u, 0, probability)));
  return f32x4.replace_lane(facet, 3, zOf(remapped(u, probability, 1 - probability)));
}

/** Trims from GGX's cap only facets that reflect `wo` below the surface (Eto and Tokuyoshi 2023). α is at most 1. */
function reflectionBound(facets: Microfacets, wo: Vec3): f32 {
  const alpha2 = square(min(xOf(facets.alpha), yOf(facets.alpha)));
  const reach2 = square(1 + sqrt<f32>(planarSquared(wo)));
  return ((1 - alpha2) * reach2) / (reach2 + alpha2 * square(zOf(wo)));
}

/** As `sampleFacet`, for a lobe that only reflects. It wastes fewer samples. */
export function sampleReflectingFacet(facets: Microfacets, wo: Vec3, u: v128): Vec3 {
  if (facets.distribution !== FacetDistribution.Ggx) return sampleFacet(facets, wo, u);
  return sampleGgx(facets, wo, u, reflectionBound(facets, wo));
}

/** The pdf of `sampleReflectingFacet` over that of `sampleFacet`. */
export function boundedPdfFactor(facets: Microfacets, wo: Vec3): f32 {
  if (facets.distribution !== FacetDistribution.Ggx) return 1;
  const stretched = length(times(facets.turn(wo), facets.alpha));
  return (zOf(wo) + stretched) / (reflectionBound(facets, wo) * zOf(wo) + stretched);
}
