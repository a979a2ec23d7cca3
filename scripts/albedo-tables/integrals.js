// Integrals over the lobes of microfacets and of sheen, by quadrature in double precision.
import { lerp, range } from './grid.js';

const POINTS = 4181;
/** Enough for the shortfalls of layers, which are small. */
export const FEWER_POINTS = 1597;
const MIN_FITTED_COSINE = 0.002;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** In units of α: the density of squared slopes, the logarithm of the largest slope that counts, and Smith's Λ. */
const DISTRIBUTIONS = {
  ggx: {
    density: (slope2) => 1 / (1 + slope2) ** 2,
    maxLogSlope: (alpha) => Math.max(7, 4 - Math.log(alpha)),
    lambda: (tan2) => (Math.sqrt(1 + tan2) - 1) / 2,
  },
  beckmann: {
    density: (slope2) => Math.exp(-slope2),
    maxLogSlope: () => 1.5,
    lambda(tan2) {
      // Walter's rational fit, as in the kernel.
      const a = 1 / Math.sqrt(tan2);
      return a >= 1.6 ? 0 : Math.max(0, (1 + a * (2.276 + 2.577 * a)) / (a * (3.535 + 2.181 * a)) - 1);
    },
  },
};

/** Facets on a spiral that is even in the logarithm of the slope, since a narrow lobe loses light by its steep ones. */
export function facetsOf(distribution, [alphaX, alphaY], points = POINTS) {
  const { density, maxLogSlope, lambda } = DISTRIBUTIONS[distribution];
  const normals = range(points).map((index) => {
    const slope = Math.exp(lerp(-3.5, maxLogSlope(alphaX), (index + 0.5) / points));
    const [x, y] = [alphaX * slope * Math.cos(index * GOLDEN_ANGLE), alphaY * slope * Math.sin(index * GOLDEN_ANGLE)];
    const length = Math.hypot(x, y, 1);
    return { x: x / length, y: y / length, z: 1 / length, area: length * slope ** 2 * density(slope ** 2) };
  });
  return { normals, lambda: (x, y, z) => lambda(((alphaX * x) ** 2 + (alphaY * y) ** 2) / z ** 2) };
}

/**
 * The means of two numbers over the facets that `w` sees. `pairOf` gets the cosine to the facet, the share of the
 * reflected ray that is not shadowed, that ray's z, and the facet.
 */
export function overVisible({ normals, lambda }, [x, y, z], pairOf) {
  const masked = 1 + lambda(x, y, z);
  let [total, first, second] = [0, 0, 0];
  for (const normal of normals) {
    const cosine = x * normal.x + y * normal.y + z * normal.z;
    if (cosine <= 0) continue;
    const height = 2 * cosine * normal.z - z;
    const shadowing = lambda(2 * cosine * normal.x - x, 2 * cosine * normal.y - y, height);
    const pair = pairOf(Math.min(1, cosine), height > 0 ? masked / (masked + shadowing) : 0, height, normal);
    const weight = cosine * normal.area;
    total += weight;
    first += weight * pair[0];
    second += weight * pair[1];
  }
  return [first / total, second / total];
}

export function schlickWeight(cosine) {
  const rest = 1 - cosine;
  return rest * rest * rest * rest * rest;
}

/** The albedo of white facets, and that of facets whose reflectance is Schlick's weight. */
export const mirrorAlbedos = (facets, w) =>
  overVisible(facets, w, (cosine, reflected) => [reflected, reflected * schlickWeight(cosine)]);

/**
 * As `overVisible`, for glass. `pairOf` gets the exact Fresnel term, the shares of the reflected and the refracted ray
 * that are not shadowed, the refracted ray's cosines to the surface and to the facet, and the facet.
 */
function overGlass(facets, w, eta, pairOf) {
  const [x, y, z] = w;
  const masking = facets.lambda(x, y, z);
  return overVisible(facets, w, (cosine, reflected, _height, normal) => {
    const refracted2 = 1 - (1 - cosine * cosine) / (eta * eta);
    if (refracted2 <= 0) return pairOf(1, reflected, reflected, 0, 0, normal);
    const refracted = Math.sqrt(refracted2);
    const across = (cosine - eta * refracted) / (cosine + eta * refracted);
    const along = (eta * cosine - refracted) / (eta * cosine + refracted);
    const bend = cosine - eta * refracted;
    const depth = z - bend * normal.z;
    const shadowing = facets.lambda(x - bend * normal.x, y - bend * normal.y, depth);
    const passed = depth > 0 ? (1 + masking) / (1 + Math.max(masking, shadowing)) : 0;
    const fresnel = (across * across + along * along) / 2;
    return pairOf(fresnel, reflected, passed, Math.max(0, depth / eta), refracted, normal);
  });
}

/** What glass loses in one bounce: with the exact Fresnel term, and if it reflects only what it cannot refract. */
export const glassLosses = (facets, w, eta) =>
  overGlass(facets, w, eta, (fresnel, reflected, passed) => [1 - lerp(passed, reflected, fresnel), 1 - passed]);

/** What each of two layers with these albedos stops of the light from inside glass, less the kernel's `turnedBack`. */
export const shortfallsFromInside = (facets, w, eta, albedos) =>
  overGlass(facets, w, eta, (fresnel, reflected, passed, outer, refracted, { z }) => {
    if (fresnel === 1) return [0, 0];
    const sines = Math.sqrt(Math.max(0, (1 - refracted * refracted) * (1 - z * z)));
    const [steepest, flattest] = [refracted * z + sines, refracted * z - sines];
    const returned = flattest > 0 ? reflected / (1 + facets.lambda(Math.sqrt(1 - flattest ** 2), 0, flattest)) : 0;
    const shortfallOf = (albedo) => (1 - fresnel) * (passed * albedo(outer) - returned * albedo(steepest));
    return [shortfallOf(albedos[0]), shortfallOf(albedos[1])];
  });

/** Λ of the sheen, by the fit of Conty and Kulla 2017. */
function sheenLambda(alpha, cosine) {
  if (cosine < MIN_FITTED_COSINE) return (sheenLambda(alpha, MIN_FITTED_COSINE) * MIN_FITTED_COSINE) / cosine;
  const blend = (1 - alpha) ** 2;
  const fit = (x) =>
    lerp(21.5473, 25.3245, blend) / (1 + lerp(3.82987, 3.32435, blend) * x ** lerp(0.19823, 0.16801, blend)) +
    lerp(-1.9776, -1.27393, blend) * x +
    lerp(-4.32054, -4.85967, blend);
  return Math.exp(cosine < 0.5 ? fit(cosine) : 2 * fit(0.5) - fit(1 - cosine));
}

/** The albedo of the white sheen of src/kernel/bsdfs/sheen.ts, split into rings of one cosine each. */
export function sheenRings(perceptualRoughness, cosine) {
  const [rings, turns] = [128, 96];
  const roughness = Math.max(0.03, perceptualRoughness);
  const alpha = roughness ** 2;
  const normalization = Math.min(1, roughness / (0.211 + 0.2 * roughness)) * (2 + 1 / alpha);
  return range(rings).map((ring) => {
    const root = (ring + 0.5) / rings;
    const other = root * root;
    const sines = Math.sqrt((1 - cosine ** 2) * (1 - other ** 2));
    let sum = 0;
    for (const turn of range(turns)) {
      const length2 = 2 + 2 * (cosine * other + sines * Math.cos((Math.PI * (turn + 0.5)) / turns));
      sum += Math.max(0, 1 - (cosine + other) ** 2 / length2) ** (0.5 / alpha);
    }
    const visibility = 1 / (4 * cosine * (1 + sheenLambda(alpha, cosine) + sheenLambda(alpha, other)));
    return { cosine: other, albedo: (normalization * sum * visibility * 2 * root) / (rings * turns) };
  });
}
