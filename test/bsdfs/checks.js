// What must hold of every BSDF. Each check returns what is wrong, or undefined.
import { add, cross, length, normalize, subtract } from '../../dist/domain/matrix.js';
import { chiSquareOnSphere, seededRandom } from '../support/chi-square.js';
import { direction, dot, Importance, Lobe, Radiance, randomDirection, randomFour } from './probe.js';

const SIDES = [Lobe.Reflection, Lobe.Transmission];
/** The side and the index of every specular lobe that the BSDF might have. */
const specularLobesOf = (bsdf) =>
  SIDES.flatMap((side) => Array.from({ length: bsdf.lobeCount }, (_, index) => [side, index]));
const isSpecular = (sample) => (sample.lobe & Lobe.Specular) !== 0;
const scaled = (values, factor) => values.map((value) => value * factor);
const differ = (a, b, tolerance = 2e-3) =>
  a.some((x, i) => !(Math.abs(x - b[i]) <= tolerance * Math.max(Math.abs(x), Math.abs(b[i])) + 1e-6));

/** Importance, because radiance drops the samples that a diffuse surface takes no light from. */
export function samplingFault(bsdf) {
  if (!(bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy))) return undefined;
  const views = [
    direction(25, 40),
    direction(75, 340),
    ...(bsdf.lobes & Lobe.Transmission ? [direction(140, 130)] : []),
  ];
  for (const wo of views) {
    const { passed, message } = chiSquareOnSphere({
      samples: 12_000,
      cells: [12, 12],
      depth: 3,
      sample(random) {
        const sample = bsdf.sample(wo, randomFour(random), Importance);
        return sample && !isSpecular(sample) ? sample.wi : undefined;
      },
      pdf: (wi) => bsdf.pdf(wo, wi),
    });
    if (!passed) return `from ${wo}: ${message}`;
  }
}

/** Samples must agree with `evaluate` or `bounce` about their directions, and be on the sides that they name. */
export function agreementFault(bsdf) {
  const random = seededRandom(2);
  for (let trial = 0; trial < 400; trial++) {
    const [wo, mode] = [randomDirection(random), trial % 2 ? Radiance : Importance];
    const sample = bsdf.sample(wo, randomFour(random), mode);
    if (!sample) continue;
    if ((sample.lobe & bsdf.lobes) !== sample.lobe) return `lobe ${sample.lobe} is not among ${bsdf.lobes}`;
    if (sample.lobe & Lobe.Subsurface) continue;
    const side = wo[2] * sample.wi[2] > 0 ? Lobe.Reflection : Lobe.Transmission;
    if (!(sample.lobe & side)) return `from ${wo}, lobe ${sample.lobe} leads to ${sample.wi}`;
    const eta = side === Lobe.Reflection ? 1 : bsdf.eta ** Math.sign(wo[2]);
    if (differ([sample.eta], [eta])) return `from ${wo}, eta is ${sample.eta} for ${eta}`;
    const other = isSpecular(sample)
      ? bsdf.bounce(wo, side, mode, sample.lobeIndex)
      : bsdf.evaluate(wo, sample.wi, mode);
    if (isSpecular(sample) && !(other && dot(other.wi, sample.wi) > 0.99999))
      return `from ${wo}, lobe ${sample.lobeIndex} does not repeat its bounce`;
    const [given, due] = [
      [...scaled(sample.weight, sample.pdf), sample.pdf],
      [...(other.value ?? other.weight), other.pdf],
    ];
    if (differ(given, due)) return `from ${wo} to ${sample.wi}, the sample has ${given} for ${due}`;
  }
}

/** Specular lobes must be taken as often as they claim. */
export function bounceFault(bsdf) {
  if (!(bsdf.lobes & Lobe.Specular)) return undefined;
  const trials = 2000;
  for (const wo of [direction(70, 10), direction(150, 10)]) {
    const samples = Array.from({ length: trials }, (_, index) =>
      bsdf.sample(wo, [0.4, 0.6, (index + 0.5) / trials, 0]),
    );
    for (const [side, index] of specularLobesOf(bsdf)) {
      const share =
        samples.filter((each) => each?.lobe === (Lobe.Specular | side) && each.lobeIndex === index).length / trials;
      const due = bsdf.bounce(wo, side, Radiance, index)?.pdf ?? 0;
      if (Math.abs(share - due) > 3 / trials)
        return `from ${wo}, lobe ${index} on side ${side} is taken ${share} of the time, not ${due}`;
    }
  }
}

export function meanAndError(values) {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
  return { mean, error: Math.sqrt(variance / values.length) };
}

/** Steps of the R₃ low-discrepancy sequence: the powers of 1/φ, where φ⁴ = φ + 1. */
const STEPS = [0.5497004779, 0.6710436067, 0.8191725134];

/**
 * The share of white light that comes back or crosses, by channel. Its standard error is measured between 16 randomly
 * shifted copies of one point set.
 */
export function albedoOf(bsdf, wo, points = 96) {
  const random = seededRandom(3);
  const crossing = bsdf.crossing(scaled(wo, -1));
  const estimates = Array.from({ length: 16 }, () => {
    const shift = randomFour(random);
    const sums = [...crossing];
    for (let index = 0; index < points; index++) {
      const at = (axis) => (shift[axis] + index * STEPS[axis]) % 0.9999999;
      const sample = bsdf.sample(wo, [at(0), at(1), at(2), 0]);
      // Refraction scales radiance by 1/η², which is no change of energy.
      if (sample) for (const channel of [0, 1, 2]) sums[channel] += (sample.weight[channel] * sample.eta ** 2) / points;
    }
    return sums;
  });
  return [0, 1, 2].map((channel) => meanAndError(estimates.map((sums) => sums[channel])));
}

/** The models' fitted terms, such as the mean Fresnel reflectance, are only this exact. */
const FIT_ERROR = 1e-3;

/** Four standard errors of the difference between some `albedoOf`s, or between one and a known value. */
export const toleranceOf = (...albedos) => 4 * Math.hypot(...albedos.map(({ error }) => error)) + FIT_ERROR;

export function furnaceFault(bsdf, [min, max] = [0, 1]) {
  for (const wo of [direction(0), direction(50, 30), direction(80, 200)]) {
    for (const { mean, error } of albedoOf(bsdf, wo)) {
      const slack = toleranceOf({ error });
      if (!(mean >= min - slack && mean <= max + slack)) return `from ${wo}, the albedo is ${mean} ± ${error}`;
    }
  }
}

/** Pairs of a camera's and a light's direction, half of them where the BSDF is large. */
function* pairsFor(bsdf) {
  const random = seededRandom(4);
  for (let trial = 0; trial < 300; trial++) {
    const camera = randomDirection(random);
    const sample = trial % 2 ? bsdf.sample(camera, randomFour(random)) : undefined;
    yield [camera, sample && !isSpecular(sample) ? sample.wi : randomDirection(random)];
  }
}

/** The solid angle about `to` per solid angle about `from` that `map` takes there; undefined where it is not smooth. */
function jacobianOf(map, from, to) {
  const tangent = normalize(cross(from, [0.6, 0.8, 0]));
  const axes = [tangent, cross(from, tangent)];
  const [ahead, behind] = [1e-3, -1e-3].map((step) => {
    const [a, b] = axes.map((axis) => map(normalize(add(from, scaled(axis, step)))));
    return a && b ? length(cross(subtract(a, to), subtract(b, to))) / step ** 2 : Number.NaN;
  });
  return differ([ahead], [behind], 0.01) ? undefined : (ahead + behind) / 2;
}

/** A path must contribute the same whichever end it was traced from. */
export function adjointFault(bsdf) {
  for (const [camera, light] of pairsFor(bsdf)) {
    const forward = scaled(bsdf.evaluate(camera, light, Radiance).value, Math.abs(camera[2]));
    const backward = scaled(bsdf.evaluate(light, camera, Importance).value, Math.abs(light[2]));
    if (differ(forward, backward)) return `between ${camera} and ${light}: ${forward} against ${backward}`;
    for (const [side, index] of specularLobesOf(bsdf)) {
      const out = bsdf.bounce(camera, side, Radiance, index);
      // Closer to the horizon, rounding swamps the cosines.
      if (!out || Math.min(...[camera, out.wi].flatMap((w) => [Math.abs(w[2]), Math.abs(dot(w, bsdf.normal))])) < 0.05)
        continue;
      const back = bsdf.bounce(out.wi, side, Importance, index);
      if (!back || dot(back.wi, camera) < 0.9999) return `the bounce from ${camera} does not lead back`;
      const jacobian = jacobianOf((wo) => bsdf.bounce(wo, side, Radiance, index)?.wi, camera, out.wi);
      if (jacobian === undefined) continue;
      // Both ends measure flux by the projected solid angle about the geometric normal.
      const due = scaled(out.weight, Math.abs(camera[2] / out.wi[2]) / jacobian);
      if (differ(back.weight, due)) return `the bounce back to ${camera} has ${back.weight} for ${due}`;
    }
  }
}

/** f(a, b)/n(a)² = f(b, a)/n(b)² (Veach 1997, section 5.2). */
export function reciprocityFault(bsdf) {
  const basic = (wo, wi) => scaled(bsdf.evaluate(wo, wi).value, 1 / Math.abs(wi[2]) / (wo[2] < 0 ? bsdf.eta ** 2 : 1));
  for (const [a, b] of pairsFor(bsdf)) {
    if (differ(basic(a, b), basic(b, a))) return `between ${a} and ${b}: ${basic(a, b)} against ${basic(b, a)}`;
  }
}

const EXTREMES = [0, 0.5, 1 - 2 ** -24];
const EXTREME_VIEWS = [
  [0, 0, 1],
  [0, 0, -1],
  [1, 0, 0],
  [1, 0, 1e-6],
  [0, 1, -1e-30],
  direction(45),
  direction(138.2, 90),
];

/** The ends of the unit interval and of the hemisphere give a finite sample, or none. */
export function extremeFault(bsdf) {
  const numbers = EXTREMES.flatMap((x) => EXTREMES.flatMap((y) => EXTREMES.map((z) => [x, y, z, 0])));
  const isSound = (values) => values.every((value) => value >= 0 && value < Number.POSITIVE_INFINITY);
  for (const wo of EXTREME_VIEWS) {
    if (!isSound(bsdf.crossing(wo))) return `crossing along ${wo} gives ${bsdf.crossing(wo)}`;
    for (const mode of [Radiance, Importance]) {
      for (const wi of [...EXTREME_VIEWS, scaled(wo, -1)]) {
        const { value, pdf } = bsdf.evaluate(wo, wi, mode);
        if (!isSound([...value, pdf])) return `from ${wo} to ${wi}: ${value}, pdf ${pdf}`;
      }
      for (const u of numbers) {
        const sample = bsdf.sample(wo, u, mode);
        if (!sample) continue;
        const sound =
          isSound([...sample.weight, sample.pdf]) && sample.pdf > 0 && Math.abs(dot(sample.wi, sample.wi) - 1) < 1e-3;
        if (!sound) return `from ${wo} with ${u}: ${JSON.stringify(sample)}`;
      }
    }
  }
}
