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

/** One number for each of a block's pixels, row by row, from the place of its record in `values`. */
export function mapPixels({ width, height }: SurveyedBlock, measure: (at: number) => number): number[] {
  const measures: number[] = [];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) measures.push(measure((y * SIDE + x) * SURVEYED.stride));
  }
  return measures;
}

function blurredAlong(measures: number[], weights: readonly number[], step: number, length: number): number[] {
  return measures.map((own, pixel) => {
    const place = Math.floor(pixel / step) % length;
    let [sum, weight] = [weights[0] * own, weights[0]];
    for (let offset = 1; offset < weights.length; offset++) {
      const [hasBefore, hasAfter] = [place >= offset, place + offset < length];
      if (hasBefore) sum += weights[offset] * measures[pixel - offset * step];
      if (hasAfter) sum += weights[offset] * measures[pixel + offset * step];
      weight += weights[offset] * (Number(hasBefore) + Number(hasAfter));
    }
    return sum / weight;
  });
}

/** Weighted means within a block. The weights are for distances of 0, 1 and so on, across and down alike. */
export const blurred = ({ width, height }: Rectangle, measures: number[], weights: readonly number[]): number[] =>
  blurredAlong(blurredAlong(measures, weights, 1, width), weights, width, height);

/** The square of one of each pixel's deviations, over the square of its value plus `floor`. */
export function relativeVariances(block: SurveyedBlock, deviation: number, floor: number): number[] {
  const { values } = block;
  return mapPixels(block, (at) => {
    const relative = values[at + deviation] ** 2 / (values[at + SURVEYED.brightness] ** 2 + floor);
    return Number.isFinite(relative) ? relative : 0;
  });
}

/** Adds the variance of a catcher's shadow against the backdrop, as if each path were either lit or in shadow. */
export function withShadows(block: SurveyedBlock, variances: readonly number[]): number[] {
  const shadows = mapPixels(block, (at) => Math.min(1, block.values[at + SURVEYED.shadow]));
  return shadows.map((shadow, pixel) => variances[pixel] + shadow * (1 - shadow));
}
