// The noise of a candidate's pictures, from the difference between its seeds.
import { DARK_FLOOR } from '../../domain/adaptive.js';
import type { Frame } from '../../domain/frame.js';
import { total } from '../../domain/total.js';

export type Pair = readonly [Frame, Frame];

/** In a dark picture, the floor of relMSE is the square of this share of the mean, so that exposure changes no choice. */
const DARK_SHARE = 0.5;
/** As in `compareFrames`. */
const TRIMMED_SHARE = 0.005;

const meanOf = (values: ArrayLike<number>): number => total(values) / values.length;

/** What errors are relative to. */
export interface Scale {
  /** The most light that any candidate has found with both seeds, so that neither fireflies nor lost light set it. */
  readonly color: Float32Array;
  readonly floor: number;
}

export function scaleOf(pairs: readonly Pair[]): Scale {
  const color = new Float32Array(pairs[0][0].color.length);
  for (const [a, b] of pairs) {
    for (let at = 0; at < color.length; at++) color[at] = Math.max(color[at], Math.min(a.color[at], b.color[at]));
  }
  const found = Math.max(...pairs.flat().map((frame) => meanOf(frame.color.map((value) => Math.min(value, 1)))));
  return { color, floor: Math.min(DARK_FLOOR, (DARK_SHARE * found) ** 2) || DARK_FLOOR };
}

/**
 * The relMSE of one of the frames. With all values it swings with every firefly, and without the worst it hides them, so
 * this is the geometric mean of the two.
 */
export function noiseOf([a, b]: Pair, { color, floor }: Scale): number {
  const errors = Float64Array.from(
    color,
    (value, at) => (a.color[at] - b.color[at]) ** 2 / 2 / (value ** 2 + floor),
  ).sort();
  const trimmed = meanOf(errors.subarray(0, Math.ceil((1 - TRIMMED_SHARE) * errors.length)));
  return Math.sqrt(meanOf(errors) * trimmed);
}
