import type { ToneCurve } from '../../domain/scene/post.js';
import { encodeSrgb } from '../../domain/srgb.js';
import { type ColorMatrix, transformColors } from './pixels.js';
import { tabulate } from './tabulate.js';

type ColorMap = (color: Float32Array) => Float32Array;

/** From radiance to [0, 1]: as light that a display should emit, or as the values that make it do so. */
interface Curve {
  readonly linear: ColorMap;
  readonly encoded: ColorMap;
}

const GAMMA = 2.2;
const saturate = (value: number): number => (value > 0 ? Math.min(value, 1) : 0);
const encodeGamma = (value: number): number => value ** (1 / GAMMA);

export function clampColors(color: Float32Array): Float32Array {
  const result = new Float32Array(color.length);
  for (let i = 0; i < color.length; i++) result[i] = saturate(color[i]);
  return result;
}

function perChannel(compress: (value: number) => number, encode: (value: number) => number): Curve {
  return { linear: tabulate(compress), encoded: tabulate((value) => encode(compress(value))) };
}

/** Hejl and Burgess-Dawson's fit to film stock. The fit has the display's gamma in it, which is taken out here. */
function filmic(value: number): number {
  const x = Math.max(0, value - 0.004);
  return ((x * (6.2 * x + 0.5)) / (x * (6.2 * x + 1.7) + 0.06)) ** GAMMA;
}

/** Narkowicz's fit to the ACES output transform. */
function aces(x: number): number {
  return saturate((x * (2.51 * x + 0.03)) / (x * (2.43 * x + 0.59) + 0.14));
}

// Sobotka's AgX, with Wrensch's polynomial for its sigmoid. It mixes the primaries before the curve and parts them
// after it, so that a very bright colour fades to white without changing its hue.
const AGX_INSET: ColorMatrix = [
  [0.842479, 0.078434, 0.079224],
  [0.042328, 0.878469, 0.079166],
  [0.042376, 0.078434, 0.879143],
];
const AGX_OUTSET: ColorMatrix = [
  [1.196879, -0.098021, -0.09903],
  [-0.052897, 1.151903, -0.098961],
  [-0.052972, -0.098043, 1.151074],
];
const AGX_SIGMOID = [15.5, -40.14, 31.96, -6.868, 0.4298, 0.1191, -0.00232];
const AGX_STOPS = { below: 10, above: 6.5 };

const agxContrast = tabulate((value) => {
  const x = saturate((Math.log2(value / 0.18) + AGX_STOPS.below) / (AGX_STOPS.below + AGX_STOPS.above));
  return AGX_SIGMOID.reduce((sum, coefficient) => sum * x + coefficient);
});
const agx: ColorMap = (color) =>
  clampColors(transformColors(agxContrast(transformColors(color, AGX_INSET)), AGX_OUTSET));
const decodeGamma = tabulate((value) => value ** GAMMA);

// Khronos PBR Neutral. It takes off the 4% that a dielectric reflects, so that a base colour under white light comes
// out as it was written, and compresses only what is brighter, towards white and without a change of hue.
const NEUTRAL = { f90: 0.04, knee: 0.8 - 0.04, desaturation: 0.15 };
/** All that is brighter gives white, and infinity would give NaN. */
const NEUTRAL_MAX = 2 ** 40;

function neutral(color: Float32Array): Float32Array {
  const { f90, knee, desaturation } = NEUTRAL;
  const result = color.map((value) => (value > 0 ? Math.min(value, NEUTRAL_MAX) : 0));
  for (let at = 0; at < result.length; at += 3) {
    const min = Math.min(result[at], result[at + 1], result[at + 2]);
    const offset = min <= 2 * f90 ? min - (min * min) / (4 * f90) : f90;
    const peak = Math.max(result[at], result[at + 1], result[at + 2]) - offset;
    const newPeak = peak <= knee ? peak : 1 - (1 - knee) ** 2 / (peak + 1 - 2 * knee);
    const kept = 1 / (desaturation * (peak - newPeak) + 1);
    const gain = peak <= knee ? 1 : (kept * newPeak) / peak;
    for (let i = at; i < at + 3; i++) result[i] = (result[i] - offset) * gain + newPeak * (1 - kept);
  }
  return result;
}

const srgb = perChannel(saturate, (value) => (value < 1 ? encodeSrgb(value) : 1));

export const TONE_CURVES: Readonly<Record<ToneCurve, Curve>> = {
  srgb: { ...srgb, linear: clampColors },
  linear: { linear: clampColors, encoded: clampColors },
  gamma: { ...perChannel(saturate, encodeGamma), linear: clampColors },
  reinhard: perChannel((value) => value / (1 + value), encodeGamma),
  filmic: perChannel(filmic, encodeGamma),
  aces: perChannel(aces, encodeSrgb),
  agx: { linear: (color) => decodeGamma(agx(color)), encoded: agx },
  neutral: { linear: neutral, encoded: (color) => srgb.encoded(neutral(color)) },
};
