import type { Vec3 } from '../../../domain/matrix.js';
import type { StepFactory } from '../contract.js';
import { type ColorMatrix, mapRadiance, transformColors } from '../pixels.js';

/** The temperature of sRGB's white. */
const NEUTRAL = 6504;

// The Bradford cone responses, in which scaling each channel models the eye's adaptation best.
const XYZ_TO_CONES: ColorMatrix = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
];
const RGB_TO_CONES: ColorMatrix = [
  [0.4227253, 0.4913453, 0.0273579],
  [0.0556998, 0.9615341, 0.0231838],
  [0.0213826, 0.0876419, 0.9805081],
];
const CONES_TO_RGB: ColorMatrix = [
  [2.5380445, -1.293277, -0.0402368],
  [-0.1460041, 1.1166483, -0.022329],
  [-0.0422985, -0.0716072, 1.0227527],
];

const polynomial = (x: number, ...coefficients: number[]): number => coefficients.reduce((sum, c) => sum * x + c);

/** The cone responses to a black body of luminance 1, by the cubic splines of Kang et al. (2002). */
function conesOf(kelvin: number): Float32Array {
  const x =
    kelvin < 4000
      ? polynomial(1000 / kelvin, -0.2661239, -0.2343589, 0.8776956, 0.17991)
      : polynomial(1000 / kelvin, -3.0258469, 2.1070379, 0.2226347, 0.24039);
  let y = polynomial(x, 3.081758, -5.8733867, 3.75112997, -0.37001483);
  if (kelvin < 4000) y = polynomial(x, -0.9549476, -1.37418593, 2.09137015, -0.16748867);
  if (kelvin < 2222) y = polynomial(x, -1.1063814, -1.3481102, 2.18555832, -0.20219683);
  return transformColors(Float32Array.of(x / y, 1, (1 - x - y) / y), XYZ_TO_CONES);
}

export const whiteBalance: StepFactory<'white-balance'> = ({ kelvin }) => {
  const [light, white] = [conesOf(kelvin), conesOf(NEUTRAL)];
  const row = (cone: number): Vec3 => {
    const [r, g, b] = RGB_TO_CONES[cone].map((weight) => (weight * white[cone]) / light[cone]);
    return [r, g, b];
  };
  const adapted: ColorMatrix = [row(0), row(1), row(2)];
  return (frame) => mapRadiance(frame, (color) => transformColors(transformColors(color, adapted), CONES_TO_RGB));
};
