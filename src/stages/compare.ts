import { InputError } from '../domain/errors.js';
import type { Frame } from '../domain/frame.js';
import { total } from '../domain/total.js';

/** How far a picture is from a reference, over all pixels and channels. */
export interface Comparison {
  /** The mean of (value − reference)² / (reference² + 0.01). */
  readonly relMse: number;
  /** The same without the worst 0.5% of values, so that a few fireflies do not decide it. */
  readonly trimmedRelMse: number;
  /** The root of the mean of (value − reference)², in the units of the pictures. */
  readonly rmse: number;
  /** The picture's mean over the reference's; 1 if both are black. */
  readonly meanRatio: number;
}

const TRIMMED_SHARE = 0.005;
/** Keeps the relative error of dark pixels bounded. */
const DARK = 0.01;

function relativeSquaredErrors(frame: Frame, reference: Frame): Float64Array {
  if (frame.width !== reference.width || frame.height !== reference.height) {
    const [first, second] = [frame, reference].map(({ width, height }) => `${width}x${height}`);
    throw new InputError({ message: `the images differ in size: ${first} and ${second}` });
  }
  const expected = reference.color;
  return new Float64Array(frame.color).map((value, i) => (value - expected[i]) ** 2 / (expected[i] ** 2 + DARK));
}

const mean = (values: Float64Array): number => total(values) / values.length;

/** Measures a frame's `color` against a reference's. Throws an `InputError` if their sizes differ. */
export function compareFrames(frame: Frame, reference: Frame): Comparison {
  const errors = relativeSquaredErrors(frame, reference).sort();
  const values = new Float64Array(frame.color);
  const [ours, theirs] = [mean(values), mean(new Float64Array(reference.color))];
  return {
    relMse: mean(errors),
    trimmedRelMse: mean(errors.subarray(0, errors.length - Math.floor(TRIMMED_SHARE * errors.length))),
    rmse: Math.sqrt(mean(values.map((value, i) => (value - reference.color[i]) ** 2))),
    meanRatio: ours === theirs ? 1 : ours / theirs,
  };
}

/** Display colours at equal steps, each lighter than the last. */
const HEAT = [
  [0, 0, 0],
  [0.3, 0.05, 0.45],
  [0.75, 0.2, 0.35],
  [1, 0.55, 0.05],
  [1, 1, 0.75],
] as const;

/** Each pixel's relative error as a colour: black for none, purple at 6%, red at 25%, pale yellow from 100% or NaN. */
export function errorMap(frame: Frame, reference: Frame): Frame {
  const errors = relativeSquaredErrors(frame, reference);
  const color = new Float32Array(errors.length);
  for (let i = 0; i < color.length; i += 3) {
    const squared = (errors[i] + errors[i + 1] + errors[i + 2]) / 3;
    const heat = (squared < 1 ? squared ** 0.25 : 1) * (HEAT.length - 1);
    const step = Math.min(Math.floor(heat), HEAT.length - 2);
    for (let c = 0; c < 3; c++) color[i + c] = HEAT[step][c] + (heat - step) * (HEAT[step + 1][c] - HEAT[step][c]);
  }
  return { width: frame.width, height: frame.height, color, encoded: true };
}
