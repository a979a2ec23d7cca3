import type { Job, RenderState } from '../domain/work.js';
import { reconstruct } from './reconstruct.js';

/** Keeps dark pixels from ruling the measure; the same floor as in relMSE. */
const DARK_FLOOR = 0.01;

/** The estimated relative error of the picture: the square root of the relMSE that its variance implies. */
export function estimateNoise(job: Job, state: RenderState): number {
  const { color, variance = color } = reconstruct(job, state, ['variance']);
  let sum = 0;
  for (let at = 0; at < color.length; at++) sum += variance[at] / (color[at] ** 2 + DARK_FLOOR);
  return Math.sqrt(sum / color.length);
}
