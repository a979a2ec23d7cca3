// Materials that absorb nothing, over the ranges of their parameters.
import fc from 'fast-check';
import { albedoOf } from './checks.js';
import { direction, shaded } from './probe.js';

const between = (min, max) =>
  fc.noBias(fc.integer({ min: 0, max: 1000 })).map((step) => min + ((max - min) * step) / 1000);
const fraction = fc.oneof({ weight: 4, arbitrary: between(0, 1) }, fc.constantFrom(0, 0.05, 1));
const ior = fc.oneof(between(0.4, 0.95), between(1.05, 3), fc.constantFrom(1, 1.5));
const solid = between(1.25, 2.5);
const recordOf = (fixed, varying) => fc.record(varying).map((options) => ({ ...fixed, ...options }));
const white = (fixed, varying) =>
  recordOf({ type: 'principled', baseColor: 1, ...fixed }, { roughness: fraction, ...varying });
const scattering = (fixed, varying) =>
  recordOf(
    { multipleScattering: true, ...fixed },
    { roughness: fraction, distribution: fc.constantFrom('ggx', 'beckmann'), ...varying },
  );

export const WHITE_MATERIALS = {
  'principled metal': white({ metallic: 1 }, { anisotropy: fraction }),
  'principled plastic': white({}, { ior, specular: fraction, specularColor: between(0, 5), anisotropy: fraction }),
  'principled glass': white({ transmission: 1 }, { ior, specular: fraction }),
  'principled glass of an index near 1': white(
    { transmission: 1 },
    { ior: fc.oneof(between(0.95, 0.99), between(1.01, 1.05)) },
  ),
  'principled coated glass': white({ transmission: 1, clearcoat: 1 }, { ior: solid, clearcoatRoughness: fraction }),
  'principled glass with a sheen': white({ transmission: 1, sheenColor: 1 }, { ior: solid, sheenRoughness: fraction }),
  'principled thin glass': white({ transmission: 1, thin: true }, { ior, anisotropy: fraction }),
  'principled blend': white({}, { ior, metallic: fraction, transmission: fraction, diffuseTransmission: fraction }),
  'principled coat': white({ clearcoat: 1 }, { metallic: fraction, clearcoatRoughness: fraction }),
  'principled sheen': white({ sheenColor: 1 }, { metallic: fraction, sheenRoughness: fraction }),
  conductor: scattering({ type: 'conductor', fresnel: 'none' }, { roughnessV: fraction }),
  dielectric: scattering({ type: 'dielectric' }, { ior }),
};

const POINTS = [64, 1024];
const views = fc
  .tuple(fc.oneof(between(0, 89), between(80, 89)), between(0, 360), fc.boolean())
  .map(([polar, azimuth, behind]) => direction(behind ? 180 - polar : polar, azimuth));

/** Those of some pairs of a material and a direction that return under 0.97 or over 1.01 of the light. */
export function missesAmong(pairs) {
  return pairs.flatMap(([material, wo]) => {
    const bsdf = shaded(material);
    let albedo;
    // More points are taken only where the first do not settle it.
    for (const points of POINTS) {
      [albedo] = albedoOf(bsdf, wo, points);
      if (albedo.mean - 2 * albedo.error >= 0.97 && albedo.mean + 2 * albedo.error <= 1.01) return [];
    }
    const isWithin = albedo.mean + 4 * albedo.error >= 0.97 && albedo.mean - 4 * albedo.error <= 1.01;
    return isWithin && albedo.error < 0.01 ? [] : [{ material, wo, albedo }];
  });
}

/** The misses among `count` materials, each seen from one direction. */
export const furnaceMisses = (materials, count) =>
  missesAmong(fc.sample(fc.tuple(materials, views), { seed: 1, numRuns: count }));
