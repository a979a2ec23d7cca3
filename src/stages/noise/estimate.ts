import { DARK_FLOOR } from '../../domain/adaptive.js';
import { clamp } from '../../domain/clamp.js';
import { once } from '../../domain/once.js';
import { pixelCount } from '../../domain/tiles.js';
import type { Job, RenderState } from '../../domain/work.js';
import { scheduleOf } from '../../integrators/table.js';
import { squaredBias } from './bias.js';
import { cellsOf } from './cells.js';
import { type Evidence, evidenceOf, leverageOf } from './evidence.js';
import { SLOT } from './snapshots.js';
import { type Expected, expectedOf, fitError, GAIN_STEPS } from './stratification.js';

/** In pixels. The sampler's gain differs between edges and noisy light, so it is fitted to each cell of this side. */
const CELL_SIDE = 8;
/** A pixel's true value is taken to be within this many standard errors of what it shows. */
const STANDARD_ERRORS = 2;

/**
 * A firefly would look like a modest error beside its own brightness. So a value is drawn towards the mean of its
 * neighbours, as far as its noise exceeds their true differences, and as far as its error allows.
 */
function likelyValue(evidence: Evidence, x: number, y: number, slot: number): number {
  const { width, height, stride, values, spread, ownVariance } = evidence;
  const here = stride * (y * width + x) + slot;
  const own = values[here];
  const noise = Math.max(spread[here], ownVariance[here]);
  if (noise === 0 || width * height === 1) return own;
  let count = 0;
  let sum = 0;
  let squares = 0;
  for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
    for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
      const at = stride * (row * width + column) + slot;
      if (at === here) continue;
      count++;
      sum += values[at];
      squares += values[at] ** 2 - spread[at];
    }
  }
  const mean = sum / count;
  const detail = Math.max(0, squares / count - mean ** 2);
  const slack = STANDARD_ERRORS * Math.sqrt(noise);
  return own + clamp(((mean - own) * noise) / (detail + noise), -slack, slack);
}

/** Colour's error is relative, and is a mean over three channels. That of alpha is measured against the backdrop. */
function weightsOf(evidence: Evidence): Float32Array {
  const { width, values, stride } = evidence;
  const weights = new Float32Array(values.length);
  for (let pixel = 0; pixel < values.length / stride; pixel++) {
    for (let slot: number = SLOT.color; slot < SLOT.alpha; slot++) {
      const truth = likelyValue(evidence, pixel % width, Math.floor(pixel / width), slot);
      weights[stride * pixel + slot] = 1 / (3 * (truth ** 2 + DARK_FLOOR));
    }
    if (stride > SLOT.alpha) weights[stride * pixel + SLOT.alpha] = 1;
  }
  return weights;
}

/** Gives what a pixel's counts of samples lead one to expect. Most pixels have the same counts as the one before. */
function expectations({ sampler }: Job, { blocks, stride }: Evidence): (pixel: number) => Expected {
  const known = new Map<string, Expected>();
  let last: { ends: number[]; expected: Expected } | undefined;
  return (pixel) => {
    if (last?.ends.every((end, block) => end === blocks[block].values[stride * pixel + SLOT.count]))
      return last.expected;
    const ends = blocks.map(({ values }) => values[stride * pixel + SLOT.count]);
    last = { ends, expected: once(known, ends.join(), () => expectedOf(sampler, ends)) };
    return last.expected;
  };
}

/** Summed over the picture's values with their `weights`. */
function totalVariance(job: Job, evidence: Evidence, weights: Float32Array): number {
  const { stride, spread, ownVariance } = evidence;
  const expectedAt = expectations(job, evidence);
  let total = 0;
  for (const pixels of cellsOf(evidence, CELL_SIDE)) {
    const cell = { spread: new Float64Array(GAIN_STEPS + 1), error: new Float64Array(GAIN_STEPS + 1) };
    let shown = 0;
    for (const pixel of pixels) {
      let own = 0;
      for (let at = stride * pixel + SLOT.color; at < stride * (pixel + 1); at++) {
        own += weights[at] * ownVariance[at];
        shown += weights[at] * spread[at];
      }
      const expected = expectedAt(pixel);
      const leverage = leverageOf(evidence, pixel);
      for (let step = 0; step <= GAIN_STEPS; step++) {
        cell.spread[step] += own * leverage * expected.spread[step];
        cell.error[step] += own * expected.error[step];
      }
    }
    total += fitError(job.sampler, cell, shown);
  }
  return total;
}

/**
 * The estimated relative error of the picture: the square root of its relMSE against the converged one. It is undefined
 * until the state has a snapshot of an earlier pass.
 */
export function estimateNoise(job: Job, state: RenderState): number | undefined {
  const { passes, snapshots } = state;
  if (!snapshots?.some((each) => each.passes < passes)) return undefined;
  const evidence = evidenceOf(job, state);
  const weights = weightsOf(evidence);
  const decay = scheduleOf(job).biasDecay?.(job);
  const bias = decay ? squaredBias(evidence, snapshots, weights, decay) : 0;
  return Math.sqrt((totalVariance(job, evidence, weights) + bias) / pixelCount(job.film));
}

/** A render that first kept snapshots when it was resumed has one block much longer than the rest, at first. */
const MAX_BLOCK_SHARE = 0.7;

/** Whether the estimate rests on enough to stop by. Late in the first run of strata, no block shows what they gain. */
export function isWellFounded({ sampler }: Job, { passes, snapshots = [] }: RenderState): boolean {
  const run = sampler.type === 'stratified' ? sampler.strata ** 2 : 0;
  if (passes > run / 2 && passes <= run) return false;
  const ends = [0, ...snapshots.map((each) => each.passes), passes];
  return ends.every((end, block) => end - (ends[block - 1] ?? 0) <= MAX_BLOCK_SHARE * passes);
}
