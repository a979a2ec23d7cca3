// A survey covers the film in square blocks. What it decides for a block follows from that block and from a fixed
// sample of the whole film's, so a crop is sampled as that part of the whole picture is.
import type { Film } from '../../domain/scene/film.js';
import type { Rectangle } from '../../domain/work.js';
import { Layout, SurveyBlock } from '../../runtime/layout.generated.js';
import { indicesOf } from '../../runtime/record.js';

export const SIDE = SurveyBlock.Side;
export const BLOCK_PIXELS = SIDE * SIDE;
export const BLOCK_BYTES = BLOCK_PIXELS * Layout.SurveyedPixel.size;
/** Where each field of a pixel stands among a block's numbers. */
export const SURVEYED = indicesOf(Layout.SurveyedPixel, Float32Array);

/** The film as a whole is judged by at most this many of its blocks. */
const MAX_SAMPLED_BLOCKS = 256;

export interface SurveyedBlock extends Rectangle {
  /** The kernel's `SurveyedPixel` records, in rows of `SIDE`. */
  readonly values: Float32Array;
}

/** For a block, what gives each pixel's byte of the allocation, from its place in `values` and its earlier byte. */
export type Rule = (block: SurveyedBlock) => (pixel: number, earlier: number) => number;

const columnsOf = ({ width }: Film): number => Math.ceil(width / SIDE);

/** As far as it lies on the film. */
export function rectangleOf(film: Film, block: number): Rectangle {
  const [x, y] = [(block % columnsOf(film)) * SIDE, Math.floor(block / columnsOf(film)) * SIDE];
  return { x, y, width: Math.min(SIDE, film.width - x), height: Math.min(SIDE, film.height - y) };
}

export function blocksIn(film: Film, { x, y, width, height }: Rectangle): number[] {
  const blocks: number[] = [];
  for (let row = Math.floor(y / SIDE); row * SIDE < y + height; row++) {
    for (let column = Math.floor(x / SIDE); column * SIDE < x + width; column++) {
      blocks.push(row * columnsOf(film) + column);
    }
  }
  return blocks;
}

/** Blocks that stand for the whole film: all of a small one, and else a Fibonacci lattice. */
export function sampledBlocks(film: Film): number[] {
  const [columns, rows] = [columnsOf(film), Math.ceil(film.height / SIDE)];
  if (columns * rows <= MAX_SAMPLED_BLOCKS) return Array.from({ length: columns * rows }, (_, block) => block);
  const goldenRatio = (1 + Math.sqrt(5)) / 2;
  return Array.from({ length: MAX_SAMPLED_BLOCKS }, (_, index) => {
    const row = Math.floor(((index + 0.5) * rows) / MAX_SAMPLED_BLOCKS);
    return row * columns + Math.floor(((index * goldenRatio) % 1) * columns);
  });
}

/** A block's measures stand in rows of `SIDE`, as its records do. Those beyond the film are 0. */
export type Measures = Float64Array;

/** The square of one of each pixel's deviations, over the square of its value plus `floor`. */
export function relativeVariances({ values }: SurveyedBlock, deviation: number, floor: number): Measures {
  const { brightness, stride } = SURVEYED;
  const variances = new Float64Array(BLOCK_PIXELS);
  for (let pixel = 0, at = 0; pixel < BLOCK_PIXELS; pixel++, at += stride) {
    const value = values[at + brightness];
    const relative = (values[at + deviation] * values[at + deviation]) / (value * value + floor);
    variances[pixel] = relative < Infinity ? relative : 0;
  }
  return variances;
}

/** Adds the variance of a catcher's shadow against the backdrop, as if each path were either lit or in shadow. */
export function addShadows({ values }: SurveyedBlock, variances: Measures): void {
  for (let pixel = 0; pixel < BLOCK_PIXELS; pixel++) {
    const shadow = values[pixel * SURVEYED.stride + SURVEYED.shadow];
    if (shadow < 1) variances[pixel] += shadow * (1 - shadow);
  }
}

/** Blurs the first `length` measures of each row, and makes the rows columns. */
function blurAndTranspose(measures: Measures, weights: readonly number[], length: number): Measures {
  const result = new Float64Array(BLOCK_PIXELS);
  for (let place = 0; place < length; place++) {
    const start = Math.max(0, place + 1 - weights.length);
    const end = Math.min(length, place + weights.length);
    let weight = 0;
    for (let other = start; other < end; other++) weight += weights[Math.abs(other - place)];
    for (let other = start; other < end; other++) {
      const share = weights[Math.abs(other - place)] / weight;
      for (let row = 0; row < SIDE; row++) result[place * SIDE + row] += share * measures[row * SIDE + other];
    }
  }
  return result;
}

/** Weighted means within a block. The weights are for distances of 0, 1 and so on, across and down alike. */
export const blurred = ({ width, height }: Rectangle, measures: Measures, weights: readonly number[]): Measures =>
  blurAndTranspose(blurAndTranspose(measures, weights, width), weights, height);
