// Adaptive sampling. A survey tells how many samples each pixel needs, and at fixed passes those that have enough take
// no more. So a pixel can be active only if it has a sample for every pass so far, and no mask is stored.

import { allocationIn } from './allocation.js';
import { clamp } from './clamp.js';
import { totalAt } from './sums.js';
import type { Job, Rectangle, RenderState, TileSums } from './work.js';

/** Keeps the relative error of dark pixels bounded; the same floor as in relMSE. */
export const DARK_FLOOR = 0.01;
/** Passes from one test of convergence to the next. Sobol points are at their best in such runs. */
const TEST_INTERVAL = 16;
/** An allocation's byte holds the count that a pixel needs, on a scale with this many steps to an octave. */
const STEPS_PER_OCTAVE = 8;

/** The byte for at least this many samples. */
export const encodeSampleCount = (samples: number): number =>
  clamp(Math.ceil(STEPS_PER_OCTAVE * Math.log2(samples)), 0, 255);

/** 1 for each pixel of a tile that takes the state's next pass, and 0 for the others. Undefined stands for all. */
export function activePixels(job: Job, state: RenderState, index: number, tile: Rectangle): Uint8Array | undefined {
  const { adaptive } = job.film;
  const { passes, tiles, allocation } = state;
  const sums = tiles[index];
  if (!adaptive || !sums || passes < adaptive.leastSpp) return undefined;
  const isTested = (passes - adaptive.leastSpp) % TEST_INTERVAL === 0;
  const enough = isTested ? Math.floor(STEPS_PER_OCTAVE * Math.log2(passes)) : -1;
  const needs = allocation ? allocationIn(job, allocation, tile) : new Uint8Array(tile.width * tile.height);
  return needs.map((needed, pixel) => Number(needed > enough && totalAt(sums.samples, pixel) === passes));
}

/** Whether a pixel of the tile took the state's latest pass. */
export const isUnsettled = (sums: TileSums | undefined, passes: number): boolean =>
  !sums || sums.samples.levels.some((_, pixel) => totalAt(sums.samples, pixel) === passes);

/** Whether every pixel has converged, so that further passes would change nothing. */
export function hasSettled({ film }: Job, { tiles, passes }: RenderState): boolean {
  return film.adaptive !== undefined && passes > 0 && !tiles.some((sums) => isUnsettled(sums, passes));
}

/** For how many passes the active pixels stay the same. */
export function passesUntilTest(job: Job, state: RenderState): number {
  const { adaptive } = job.film;
  if (!adaptive || hasSettled(job, state)) return Infinity;
  const sinceFirst = state.passes - adaptive.leastSpp;
  return sinceFirst < 0 ? -sinceFirst : TEST_INTERVAL - (sinceFirst % TEST_INTERVAL);
}
