// The error of each candidate's pictures, from the difference between its seeds and from the other candidates.
import { DARK_FLOOR } from '../../domain/adaptive.js';
import type { Frame } from '../../domain/frame.js';

export type Pair = readonly [Frame, Frame];

/** In a dark picture, the floor of relMSE is the square of this share of the mean, so that exposure changes no choice. */
const DARK_SHARE = 0.5;
/** As in `compareFrames`. */
const TRIMMED_SHARE = 0.005;
/** In pixels. Light is compared in blocks, which are wider than the blur of photons. */
const BLOCK_SIDE = 8;
/** A block lacks light only by what exceeds this many standard errors, and this share of its brightness. */
const SIGNIFICANCE = 3.5;
const TOLERANCE = 0.03;

function meanOf(values: Float32Array | Float64Array): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum / Math.max(1, values.length);
}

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

interface Block {
  readonly mean: number;
  /** Of that mean. */
  readonly variance: number;
}

function blocksOf([a, b]: Pair): Block[] {
  const { width, height } = a;
  const [columns, rows] = [width, height].map((side) => Math.max(1, Math.round(side / BLOCK_SIDE)));
  const sums = Array.from({ length: columns * rows }, () => ({ pixels: 0, light: 0, difference: 0, squares: 0 }));
  const brightness = ({ color }: Frame, pixel: number): number =>
    (color[3 * pixel] + color[3 * pixel + 1] + color[3 * pixel + 2]) / 3;
  for (let pixel = 0; pixel < width * height; pixel++) {
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    const block = sums[Math.floor((y * rows) / height) * columns + Math.floor((x * columns) / width)];
    const [first, second] = [brightness(a, pixel), brightness(b, pixel)];
    block.pixels++;
    block.light += (first + second) / 2;
    block.difference += (first - second) / 2;
    block.squares += ((first - second) / 2) ** 2;
  }
  // The pixels of Markov chains and photons err together, which shows only in the difference of the whole block.
  return sums.map(({ pixels, light, difference, squares }) => ({
    mean: light / pixels,
    variance: Math.max(squares, difference ** 2) / pixels ** 2,
  }));
}

/** For each pair, the relMSE of the light that another has found and that it lacks by more than noise explains. */
export function lostLightOf(pairs: readonly Pair[], { floor }: Scale): number[] {
  const all = pairs.map(blocksOf);
  const lossOf = (own: Block, other: Block): number => {
    const margin = SIGNIFICANCE * Math.sqrt(own.variance + other.variance) + TOLERANCE * other.mean;
    return Math.max(0, other.mean - own.mean - margin) ** 2 / (other.mean ** 2 + floor);
  };
  return all.map((blocks) =>
    meanOf(Float64Array.from(blocks, (own, at) => Math.max(...all.map((others) => lossOf(own, others[at]))))),
  );
}
