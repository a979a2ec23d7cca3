// The principled BSDF (Burley 2012 and 2015). From inside a solid, only its glass is seen. Below, `wo` is flipped to
// have z above 0, and `inside` tells where it really is.
import { clamp, INV_PI, max, min } from '../../math/scalar';
import {
  average,
  broadcast,
  dot,
  mix,
  plus,
  plusScaled,
  Spectrum,
  scale,
  sum,
  times,
  Vec3,
  wOf,
  xOf,
  yOf,
  zOf,
} from '../../math/vector';
import { squareToCosineHemisphere } from '../../math/warp';
import { BsdfSample, BsdfValue, Lobe, TransportMode } from '../../records/bsdf';
import { enter } from '../diffusion';
import { sampleFacet } from '../facets';
import { fresnelDielectric, fresnelSchlick, refractedCosine, schlickWeight } from '../fresnel';
import { drawReflection, evaluateHighlight, Highlight, weighReflection } from '../highlight';
import { weigh } from '../lobes';
import { bounceRefraction, refract, weighRefraction } from '../refraction';
import {
  flipped,
  flippedWith,
  mirrorDirection,
  rescaled,
  setNothing,
  setSample,
  setValue,
  takeBounce,
} from '../scattering';
import { Disney } from './disney-record';
import { leftBy } from './glossy';

function isInside(disney: Disney, wo: Vec3): bool {
  return zOf(wo) < 0 && !disney.thin;
}

/** The index beyond the surface over that on this side. */
function etaOf(disney: Disney, inside: bool): f32 {
  return inside ? 1 / disney.highlight.eta : disney.highlight.eta;
}

function reflectance(disney: Disney, cosine: f32, inside: bool): Spectrum {
  const dielectric = inside
    ? broadcast(fresnelDielectric(cosine, etaOf(disney, true)))
    : disney.highlight.reflectance(cosine);
  return mix(dielectric, fresnelSchlick(cosine, disney.albedo), disney.metallic);
}

/** What the clearcoat leaves to the other lobes. Burley's takes nothing from them. */
function veil(disney: Disney, cosine: f32): f32 {
  const clearcoat = disney.clearcoat;
  return clearcoat && disney.lambertian ? max(0, 1 - disney.clearcoatWeight * xOf(clearcoat.reflectance(cosine))) : 1;
}

/** The chances of sampling the highlight, the clearcoat, the transmission and the body, in that order of lanes. */
function chancesOf(disney: Disney, wo: Vec3, inside: bool): v128 {
  const highlight = disney.highlight;
  let reflected = average(reflectance(disney, highlight.typicalCosine(zOf(wo)), inside));
  let coated: f32 = 0;
  let transmitted: f32 = 0;
  let body: f32 = 0;
  const glass = disney.glass;
  if (glass && disney.lobes & Lobe.Transmission) {
    const through: f32 = 1 - fresnelDielectric(glass.typicalCosine(zOf(wo)), etaOf(disney, inside));
    // Some facets of a rough surface let light out where a smooth one would let none.
    transmitted = average(disney.transmittance) * (glass.roughness > 0 ? max(through, 0.2) : through);
  }
  if (!inside) {
    const clearcoat = disney.clearcoat;
    if (clearcoat) coated = 2 * disney.clearcoatWeight * xOf(clearcoat.reflectance(zOf(wo)));
    body = average(disney.diffuse) + 0.1 * average(disney.sheen);
    // As in `highlightChance`, a highlight over a diffuse body deserves more than its albedo.
    if (reflected > 0) reflected = max(reflected, clamp(2 * reflected, 0.1 * body, body));
  }
  const total = reflected + coated + transmitted + body;
  return scale(f32x4(reflected, coated, transmitted, body), total > 0 ? 1 / total : 0);
}

/** With subsurface scattering the body's samples enter it, but for this share, which the sheen needs. */
function diffuseShare(disney: Disney): f32 {
  return !disney.diffusion ? 1 : disney.lobes & Lobe.Diffuse ? 0.2 : 0;
}

/** The diffuse lobe and the sheen, as a BRDF times π. */
function bodyReflectance(disney: Disney, wo: Vec3, wi: Vec3): Spectrum {
  const cos2 = max(0, 0.5 + 0.5 * dot(wo, wi));
  const sheen = scale(disney.sheen, schlickWeight(sqrt<f32>(cos2)) / INV_PI);
  if (disney.diffusion) return sheen;
  if (disney.lambertian)
    return plus(
      sheen,
      times(disney.diffuse, times(leftBy(disney.highlight, zOf(wo)), leftBy(disney.highlight, zOf(wi)))),
    );
  const grazing: f32 = 2 * disney.perceptualRoughness * cos2 - 0.5;
  return plusScaled(
    sheen,
    disney.diffuse,
    (1 + grazing * schlickWeight(zOf(wo))) * (1 + grazing * schlickWeight(zOf(wi))),
  );
}

function evaluateReflection(disney: Disney, wo: Vec3, wi: Vec3, inside: bool, out: BsdfValue): void {
  const chances = chancesOf(disney, wo, inside);
  let value = broadcast(0);
  let pdf: f32 = 0;
  if (disney.highlight.roughness > 0) {
    const cosine = weighReflection(disney.highlight, wo, wi, out);
    value = times(out.value, reflectance(disney, cosine, inside));
    pdf = xOf(chances) * out.pdf;
  }
  if (!inside) {
    if (disney.lobes & Lobe.Diffuse) {
      value = plusScaled(value, bodyReflectance(disney, wo, wi), zOf(wi) * INV_PI);
      pdf += wOf(chances) * diffuseShare(disney) * zOf(wi) * INV_PI;
    }
    const clearcoat = disney.clearcoat;
    if (clearcoat) {
      evaluateHighlight(clearcoat, wo, wi, out);
      value = plusScaled(scale(value, veil(disney, min(zOf(wo), zOf(wi)))), out.value, disney.clearcoatWeight);
      pdf += yOf(chances) * out.pdf;
    }
  }
  setValue(out, value, pdf);
}

/** The veil over a transmission, at the cosine outside. */
function glassVeil(disney: Disney, wo: Vec3, wi: Vec3, inside: bool): f32 {
  return veil(disney, disney.thin ? min(zOf(wo), -zOf(wi)) : inside ? -zOf(wi) : zOf(wo));
}

export function evaluateDisney(disney: Disney, wo: Vec3, wi: Vec3, mode: TransportMode, out: BsdfValue): void {
  const inside = isInside(disney, wo);
  const above = flippedWith(wo, wo);
  const other = flippedWith(wi, wo);
  const glass = disney.glass;
  if (zOf(other) > 0) evaluateReflection(disney, above, other, inside, out);
  else if (!glass || glass.roughness === 0) setNothing(out);
  else {
    let through = glassVeil(disney, above, other, inside);
    // A sheet transmits as its mirror image would reflect.
    if (disney.thin) through *= 1 - fresnelDielectric(weighReflection(glass, above, flipped(other), out), glass.eta);
    else weighRefraction(glass, above, other, etaOf(disney, inside), mode, out);
    const chance = zOf(chancesOf(disney, above, inside));
    setValue(out, times(out.value, scale(disney.transmittance, through)), out.pdf * chance);
  }
}

export function bounceDisney(disney: Disney, wo: Vec3, side: Lobe, mode: TransportMode, sample: BsdfSample): bool {
  const inside = isInside(disney, wo);
  const above = flippedWith(wo, wo);
  const chances = chancesOf(disney, above, inside);
  if (side === Lobe.Reflection) {
    if (disney.highlight.roughness > 0) return false;
    const weight = scale(reflectance(disney, zOf(above), inside), inside ? 1 : veil(disney, zOf(above)));
    return setSample(sample, mirrorDirection(wo), weight, xOf(chances), Lobe.Specular | Lobe.Reflection);
  }
  const glass = disney.glass;
  if (!glass || glass.roughness > 0 || disney.thin) return false;
  const eta = etaOf(disney, inside);
  const through = scale(disney.transmittance, 1 - fresnelDielectric(zOf(above), eta));
  if (!bounceRefraction(above, eta, mode, through, zOf(chances), sample)) return false;
  sample.weight = scale(sample.weight, glassVeil(disney, above, sample.wi, inside));
  sample.wi = flippedWith(sample.wi, wo);
  return true;
}

function sampleReflection(
  disney: Disney,
  facets: Highlight,
  wo: Vec3,
  mode: TransportMode,
  u: v128,
  sample: BsdfSample,
): bool {
  if (facets.roughness === 0) return bounceDisney(disney, wo, Lobe.Reflection, mode, sample) && takeBounce(sample);
  const wi = flippedWith(drawReflection(facets, flippedWith(wo, wo), u), wo);
  return weigh(disney, wo, wi, mode, Lobe.Glossy | Lobe.Reflection, sample);
}

function sampleGlass(
  disney: Disney,
  glass: Highlight,
  wo: Vec3,
  mode: TransportMode,
  u: v128,
  sample: BsdfSample,
): bool {
  if (glass.roughness === 0) return bounceDisney(disney, wo, Lobe.Transmission, mode, sample) && takeBounce(sample);
  const above = flippedWith(wo, wo);
  const lobe = Lobe.Glossy | Lobe.Transmission;
  if (disney.thin)
    return weigh(disney, wo, flippedWith(flipped(drawReflection(glass, above, u)), wo), mode, lobe, sample);
  const eta = etaOf(disney, zOf(wo) < 0);
  const facet = sampleFacet(glass, above, u);
  const refracted = refractedCosine(dot(above, facet), eta);
  if (refracted === 0) return false;
  const found = weigh(disney, wo, flippedWith(refract(above, facet, refracted, eta), wo), mode, lobe, sample);
  sample.eta = eta;
  return found;
}

export function sampleDisney(disney: Disney, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  const cosine = abs<f32>(zOf(wo));
  const chances = chancesOf(disney, flippedWith(wo, wo), isInside(disney, wo));
  // GGX does not use u.z, so only the clearcoat needs it afresh.
  if (zOf(u) < xOf(chances)) return sampleReflection(disney, disney.highlight, wo, mode, u, sample);
  const clearcoat = disney.clearcoat;
  if (clearcoat && zOf(u) < xOf(chances) + yOf(chances))
    return sampleReflection(disney, clearcoat, wo, mode, rescaled(u, xOf(chances), yOf(chances)), sample);
  const glass = disney.glass;
  if (glass && zOf(u) < sum(chances)) return sampleGlass(disney, glass, wo, mode, u, sample);
  if (wOf(chances) === 0) return false;
  const diffusion = disney.diffusion;
  const entering = wOf(chances) * (1 - diffuseShare(disney));
  if (diffusion && zOf(u) < sum(chances) + entering) {
    const through = scale(times(disney.diffuse, leftBy(disney.highlight, cosine)), veil(disney, cosine));
    return enter(diffusion, wo, through, entering, sample);
  }
  const wi = flippedWith(squareToCosineHemisphere(xOf(u), yOf(u)), wo);
  return weigh(disney, wo, wi, mode, Lobe.Diffuse | Lobe.Reflection, sample);
}

/** A smooth sheet bends nothing, so shadow rays pass through it. */
export function crossDisney(disney: Disney, wo: Vec3): Spectrum {
  const glass = disney.glass;
  if (!glass || !disney.thin || glass.roughness > 0) return broadcast(0);
  const cosine = abs<f32>(zOf(wo));
  return scale(disney.transmittance, (1 - fresnelDielectric(cosine, glass.eta)) * veil(disney, cosine));
}
