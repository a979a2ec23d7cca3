/** Daylight by Preetham, Shirley and Smits, "A Practical Analytic Model for Daylight" (1999). Up is +Y. */

import type { Reserve } from '../../../domain/files.js';
import { degrees, dot, scale, type Vec3 } from '../../../domain/matrix.js';
import { encodePfm } from '../../images/pfm.js';
import { planck, rgbOf, rgbOfXyz } from '../spectrum.js';

export interface Weather {
  /** A unit vector towards the sun. */
  readonly sun: Vec3;
  /** 2 is a very clear sky, 10 a hazy one. */
  readonly turbidity: number;
}

/** For luminance, x and y: the five coefficients of Perez's formula, each a slope and an offset in the turbidity. */
const PEREZ = [
  { slopes: [0.1787, -0.3554, -0.0227, 0.1206, -0.067], offsets: [-1.463, 0.4275, 5.3251, -2.5771, 0.3703] },
  { slopes: [-0.0193, -0.0665, -0.0004, -0.0641, -0.0033], offsets: [-0.2592, 0.0008, 0.2125, -0.8989, 0.0452] },
  { slopes: [-0.0167, -0.095, -0.0079, -0.0441, -0.0109], offsets: [-0.2608, 0.0092, 0.2102, -1.6537, 0.0529] },
];

/** The zenith's chromaticity: a quadratic in the turbidity, of cubics in the sun's angle from the zenith. */
const ZENITH_X = [
  [0.00166, -0.00375, 0.00209, 0],
  [-0.02903, 0.06377, -0.03202, 0.00394],
  [0.11693, -0.21196, 0.06052, 0.25886],
];
const ZENITH_Y = [
  [0.00275, -0.0061, 0.00317, 0],
  [-0.04214, 0.0897, -0.04153, 0.00516],
  [0.15346, -0.26756, 0.0667, 0.26688],
];

/** The luminance, in kcd/m², of a spectrum that is 1 W/(m²·sr·nm) throughout. Both lights are in that unit. */
const FLAT_SPECTRUM = 0.683 * 106.857;

const polynomial = (terms: readonly number[], x: number): number => terms.reduce((sum, term) => sum * x + term);
const angleOf = (cosine: number): number => Math.acos(Math.min(1, cosine));

/** The radiance from each direction above the horizon, without the sun's disk. */
function skyOf({ sun, turbidity }: Weather): (direction: Vec3) => Vec3 {
  const sunAngle = angleOf(sun[1]);
  const chi = (4 / 9 - turbidity / 120) * (Math.PI - 2 * sunAngle);
  const luminance = (4.0453 * turbidity - 4.971) * Math.tan(chi) - 0.2155 * turbidity + 2.4192;
  const chromaticity = [ZENITH_X, ZENITH_Y].map((rows) =>
    polynomial(
      rows.map((row) => polynomial(row, sunAngle)),
      turbidity,
    ),
  );
  const zenith = [luminance / FLAT_SPECTRUM, ...chromaticity];
  const channels = PEREZ.map(({ slopes, offsets }, channel) => {
    const [a, b, c, d, e] = slopes.map((slope, index) => slope * turbidity + offsets[index]);
    const perez = (height: number, toSun: number): number =>
      (1 + a * Math.exp(b / height)) * (1 + c * Math.exp(d * angleOf(toSun)) + e * toSun ** 2);
    const factor = zenith[channel] / perez(1, sun[1]);
    return (direction: Vec3): number => factor * perez(direction[1], dot(direction, sun));
  });
  return (direction) => {
    const [level, x, y] = channels.map((channel) => channel(direction));
    return rgbOfXyz(scale([x, y, 1 - x - y], level / y));
  };
}

const MAP_HEIGHT = 128;
/** A texel takes as long to compute as this many bytes take to read. */
const TEXEL_COST = 16;
/** The formula of the sky breaks down in air that is clearer than this. */
const MIN_TURBIDITY = 1.7;

/**
 * The sky as a native environment map, in a PFM. It is black below the horizon, which a `stretch` from 1 to 2 moves
 * down, as far as the nadir. The sun must be up.
 */
export function skyImage(weather: Weather, reserve: Reserve, stretch = 1): Uint8Array {
  const radiance = skyOf({ ...weather, turbidity: Math.max(weather.turbidity, MIN_TURBIDITY) });
  const [width, height] = [2 * MAP_HEIGHT, MAP_HEIGHT];
  reserve(TEXEL_COST * width * height);
  const color = new Float32Array(3 * width * height);
  for (let row = 0; row + 0.5 < (stretch * height) / 2; row++) {
    const polar = (Math.PI * (row + 0.5)) / (height * stretch);
    for (let x = 0; x < width; x++) {
      const azimuth = 2 * Math.PI * ((x + 0.5) / width - 0.5);
      const ring = Math.sin(polar);
      color.set(radiance([ring * Math.cos(azimuth), Math.cos(polar), ring * Math.sin(azimuth)]), 3 * (row * width + x));
    }
  }
  return encodePfm({ width, height, color });
}

/** Degrees from the centre of the sun's disk to its rim. */
export const SUN_RADIUS = 0.2679;
export const SUN_KELVIN = 5778;
const SUN_STERADIANS = 6.8e-5;

/** The irradiance of a black-body sun, less what molecules and haze scatter on the way down. */
export function sunlight({ sun, turbidity }: Weather): Vec3 {
  const airMass = 1 / (sun[1] + 0.15 * (93.885 - degrees(angleOf(sun[1]))) ** -1.253);
  const haze = 0.04608 * turbidity - 0.04586;
  return rgbOf((nanometres) => {
    const microns = nanometres / 1000;
    const depth = 0.008735 * microns ** -4.08 + haze * microns ** -1.3;
    return SUN_STERADIANS * planck(SUN_KELVIN, nanometres) * Math.exp(-airMass * depth);
  });
}
