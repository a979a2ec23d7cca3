// Refraction through a smooth or rough boundary. `wo` has z above 0, and `eta` is the index below over that above.

import { square } from '../math/scalar';
import { dot, lengthSquared, negate, normalize, plusScaled, Spectrum, scale, Vec3, vec3, zOf } from '../math/vector';
import { BsdfSample, BsdfValue, Lobe, TransportMode } from '../records/bsdf';
import { fresnelDielectric, refractedCosine } from './fresnel';
import { evaluateFacet, Microfacets } from './microfacets';
import { setSample } from './samples';

/** Between indices this close, facets bend nothing that floats can tell, so the boundary is taken as smooth. */
export function isMatched(eta: f32): bool {
  return abs<f32>(eta - 1) < 0.002;
}

/** Radiance is squeezed into a smaller solid angle in the denser medium; importance is not. */
export function etaScale(eta: f32, mode: TransportMode): f32 {
  return mode === TransportMode.Radiance ? 1 / (eta * eta) : 1;
}

/** `refracted` is the `refractedCosine` of `wo` and the facet. */
export function refract(wo: Vec3, facet: Vec3, refracted: f32, eta: f32): Vec3 {
  const inverse: f32 = 1 / eta;
  // Leaving a dense medium magnifies rounding errors, which would build up along a path.
  return normalize(plusScaled(scale(wo, -inverse), facet, dot(wo, facet) * inverse - refracted));
}

/** The normal of the facet that would refract `wo` into `wi`. */
export function refractingFacet(wo: Vec3, wi: Vec3, eta: f32): Vec3 {
  const half = plusScaled(wo, wi, eta);
  return scale(zOf(half) < 0 ? negate(half) : half, 1 / sqrt<f32>(lengthSquared(half)));
}

/** What `evaluateFacet` takes; 0 if the directions are not on opposite sides of the facet. */
export function refractionJacobian(wo: Vec3, wi: Vec3, facet: Vec3, eta: f32): f32 {
  const cosineOut = dot(wo, facet);
  const cosineIn = -dot(wi, facet);
  if (!(cosineOut > 0 && cosineIn > 0)) return 0;
  return (square(eta) * cosineIn * cosineOut) / lengthSquared(plusScaled(wo, wi, eta));
}

/** The whole value of a rough refraction, and the pdf of drawing its facet. Returns that facet's reflectance. */
export function evaluateRefraction(
  facets: Microfacets,
  wo: Vec3,
  wi: Vec3,
  eta: f32,
  mode: TransportMode,
  out: BsdfValue,
): f32 {
  const facet = refractingFacet(wo, wi, eta);
  const jacobian = refractionJacobian(wo, wi, facet, eta);
  if (jacobian === 0) {
    out.clear();
    return 1;
  }
  evaluateFacet(facets, wo, wi, facet, jacobian, out);
  const reflectance = fresnelDielectric(dot(wo, facet), eta);
  out.value = scale(out.value, (1 - reflectance) * etaScale(eta, mode));
  return reflectance;
}

/** `through` is what the boundary lets through, and `probability` that of sampling this lobe. */
export function bounceRefraction(
  wo: Vec3,
  eta: f32,
  mode: TransportMode,
  through: Spectrum,
  probability: f32,
  sample: BsdfSample,
): bool {
  const wi = refract(wo, vec3(0, 0, 1), refractedCosine(zOf(wo), eta), eta);
  const found = setSample(
    sample,
    wi,
    scale(through, etaScale(eta, mode)),
    probability,
    Lobe.Specular | Lobe.Transmission,
  );
  sample.eta = eta;
  return found;
}
