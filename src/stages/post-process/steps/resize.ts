import { InputError } from '../../../domain/errors.js';
import type { Channel } from '../../../domain/frame.js';
import { LIMITS } from '../../../domain/limits.js';
import type { StepFactory } from '../contract.js';
import { mapArrays } from '../pixels.js';

/** The weights of the old pixels from `first` on, for one new pixel. */
interface Footprint {
  readonly first: number;
  readonly weights: readonly number[];
}

/** A box at least one old pixel wide: the mean over the area when shrinking, linear interpolation when enlarging. */
function footprints(from: number, to: number): Footprint[] {
  const halfWidth = Math.max(from / to, 1) / 2;
  return Array.from({ length: to }, (_, index) => {
    const centre = ((index + 0.5) * from) / to;
    const [start, end] = [Math.max(centre - halfWidth, 0), Math.min(centre + halfWidth, from)];
    const first = Math.floor(start);
    const overlap = (pixel: number): number => (Math.min(pixel + 1, end) - Math.max(pixel, start)) / (end - start);
    return { first, weights: Array.from({ length: Math.ceil(end) - first }, (_, i) => overlap(first + i)) };
  });
}

/** The variance of a weighted mean has the squares of its weights. */
const squared = (axis: readonly Footprint[]): Footprint[] =>
  axis.map(({ first, weights }) => ({ first, weights: weights.map((weight) => weight ** 2) }));

/** Whole numbers are IDs, whose mean would name another object. */
const nearest = (axis: readonly Footprint[]): Footprint[] =>
  axis.map(({ first, weights }) => ({ first: first + weights.indexOf(Math.max(...weights)), weights: [1] }));

function resample<T extends Channel>(data: T, width: number, channels: number, [columns, rows]: Footprint[][]): T {
  const length = columns.length * rows.length * channels;
  const result = (data instanceof Uint32Array ? new Uint32Array(length) : new Float32Array(length)) as T;
  const line = new Float64Array(width * channels);
  let to = 0;
  for (const row of rows) {
    line.fill(0);
    for (const [index, weight] of row.weights.entries()) {
      const from = (row.first + index) * line.length;
      for (let i = 0; i < line.length; i++) line[i] += weight * data[from + i];
    }
    for (const { first, weights } of columns) {
      for (let c = 0; c < channels; c++) {
        let sum = 0;
        for (let i = 0; i < weights.length; i++) sum += weights[i] * line[(first + i) * channels + c];
        result[to++] = sum;
      }
    }
  }
  return result;
}

export const resize: StepFactory<'resize'> = ({ width, height }) => {
  if (width * height > LIMITS.filmPixels) {
    const message = `${width}x${height} is ${width * height} pixels; the limit is ${LIMITS.filmPixels}`;
    throw new InputError({ field: 'post-processor resize', message });
  }
  return (frame) => {
    const axes = [footprints(frame.width, width), footprints(frame.height, height)];
    const resized = mapArrays(frame, (data, channels, aov) => {
      if (data instanceof Uint32Array) return resample(data, frame.width, channels, axes.map(nearest));
      return resample(data, frame.width, channels, aov === 'variance' ? axes.map(squared) : axes);
    });
    return { ...resized, width, height };
  };
};
