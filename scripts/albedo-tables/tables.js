// What each table holds. `pairs(shape, extra)` gives the function from a direction to the two numbers that are stored.
// `means` gives a row's last pair from the interpolated numbers, so that the kernel's lobes are normalized as they are.
import { coordinatesOf, directionAt, indexAt, interpolate, lerp, meanLossScale, nodesOf } from './grid.js';
import {
  FEWER_POINTS,
  facetsOf,
  glassLosses,
  mirrorAlbedos,
  overVisible,
  schlickWeight,
  sheenRings,
  shortfallsFromInside,
} from './integrals.js';

const MIN_COSINE = 1e-5;
const MIN_SHEEN_ROUGHNESS = 0.07;

/** The loss of white facets, and the cosine at which Schlick's weight equals its mean. Both are over their scales. */
const mirror = (distribution) => ({
  nodes: { elevations: 20, azimuths: 9, alphas: 14, ratios: 6, extras: 1 },
  pairs(shape) {
    const facets = facetsOf(distribution, shape);
    return (w) => {
      const [white, schlick] = mirrorAlbedos(facets, w);
      const { lossScale, cosineScale } = coordinatesOf(shape, w);
      return [(1 - white) / lossScale, (1 - (schlick / white) ** 0.2) / cosineScale];
    };
  },
  means(shape, meanOf) {
    const loss = meanOf(([first], { lossScale }) => first * lossScale);
    const schlick = meanOf(
      ([first, second], { lossScale, cosineScale }) =>
        (1 - first * lossScale) * schlickWeight(Math.min(1, second * cosineScale)),
    );
    return [loss / meanLossScale(shape), schlick / (1 - loss)];
  },
});

/** The two `glassLosses`, over their scales. The extra axis is the index, which `power` may invert. */
const glass = (distribution, nodes, power) => ({
  nodes,
  pairs(shape, extra) {
    const facets = facetsOf(distribution, shape);
    return (w) =>
      glassLosses(facets, w, indexAt(extra) ** power).map((loss) => loss / coordinatesOf(shape, w).lossScale);
  },
  means: (shape, meanOf) =>
    [0, 1].map((channel) => meanOf((pair, { lossScale }) => pair[channel] * lossScale) / meanLossScale(shape)),
});

/** A quick stand-in for a layer's albedo, as a function of its roughness and then of a cosine. */
function tabulated(albedoFor) {
  const curves = new Map();
  return (roughness) => {
    if (!curves.has(roughness)) {
      const albedoAt = albedoFor(roughness);
      curves.set(
        roughness,
        nodesOf(65).map((root) => albedoAt(Math.max(MIN_COSINE, root * root))),
      );
    }
    const curve = curves.get(roughness);
    return (cosine) => interpolate(curve, Math.sqrt(Math.min(1, cosine)));
  };
}

const coatAlbedo = tabulated((roughness) => {
  const alpha = Math.max(0.001, roughness ** 2);
  const facets = facetsOf('ggx', [alpha, alpha]);
  return (cosine) => {
    const [white, schlick] = mirrorAlbedos(facets, directionAt(cosine));
    return lerp(schlick, white, 0.04);
  };
});

const total = (rings, weightAt = () => 1) => rings.reduce((sum, ring) => sum + ring.albedo * weightAt(ring.cosine), 0);
const sheenAlbedo = tabulated(
  (roughness) => (cosine) => total(sheenRings(Math.max(MIN_SHEEN_ROUGHNESS, roughness), cosine)),
);

/** What white facets lose where a coat, and a sheen, take more on the way out than in. The extra axis is its roughness. */
const covered = {
  nodes: { elevations: 24, azimuths: 5, alphas: 14, ratios: 3, extras: 9 },
  pairs(shape, roughness) {
    const facets = facetsOf('ggx', shape, FEWER_POINTS);
    const [coat, sheen] = [coatAlbedo(roughness), sheenAlbedo(roughness)];
    return (w) => {
      const [coatIn, sheenIn] = [coat(w[2]), sheen(w[2])];
      return overVisible(facets, w, (_cosine, reflected, height) =>
        reflected > 0
          ? [reflected * Math.max(0, coat(height) - coatIn), reflected * Math.max(0, sheen(height) - sheenIn)]
          : [0, 0],
      );
    };
  },
};

/** The two `shortfallsFromInside` of a coat and of a sheen, whose roughness is on the axis of ratios. */
const coveredGlass = (nodes, power) => ({
  nodes: { ...nodes, azimuths: 1, ratios: 9 },
  pairs(shape, extra, roughness) {
    const facets = facetsOf('ggx', shape, FEWER_POINTS);
    const albedos = [coatAlbedo(roughness), sheenAlbedo(roughness)];
    return (w) => shortfallsFromInside(facets, w, indexAt(extra) ** power, albedos);
  },
  means: (_shape, meanOf) => [0, 1].map((channel) => meanOf((pair) => pair[channel])),
});

/** The albedo of a white sheen, and what it loses in the same way under a coat, whose roughness is the extra axis. */
const sheen = {
  nodes: { elevations: 56, azimuths: 1, alphas: 40, ratios: 1, extras: 4 },
  /** Its directions are placed as for this shape, whatever its own. */
  placedAs: [1, 1],
  pairs([alpha], coatRoughness) {
    const coat = coatAlbedo(coatRoughness);
    return (w) => {
      const cosine = Math.max(MIN_COSINE, w[2]);
      const rings = sheenRings(Math.sqrt(alpha), cosine);
      return [total(rings), total(rings, (other) => Math.max(0, coat(other) - coat(cosine)))];
    };
  },
};

const ISOTROPIC = { elevations: 24, azimuths: 1, alphas: 18, ratios: 1, extras: 18 };
/** Near an index of 1, the loss from the denser side rises from nothing to most of the light within a degree. */
const ISOTROPIC_LEAVING = { ...ISOTROPIC, elevations: 56, alphas: 28, extras: 42 };

export const TABLES = {
  'ggx mirror': mirror('ggx'),
  'beckmann mirror': mirror('beckmann'),
  'ggx entering': glass('ggx', ISOTROPIC, 1),
  'ggx leaving': glass('ggx', ISOTROPIC_LEAVING, -1),
  'beckmann entering': glass('beckmann', ISOTROPIC, 1),
  'beckmann leaving': glass('beckmann', ISOTROPIC, -1),
  'anisotropic entering': glass('ggx', { elevations: 13, azimuths: 7, alphas: 8, ratios: 5, extras: 10 }, 1),
  'anisotropic leaving': glass('ggx', { elevations: 14, azimuths: 12, alphas: 8, ratios: 5, extras: 12 }, -1),
  covered,
  'entering cover': coveredGlass({ elevations: 26, alphas: 9, extras: 8 }, 1),
  'leaving cover': coveredGlass({ elevations: 32, alphas: 12, extras: 15 }, -1),
  sheen,
};
