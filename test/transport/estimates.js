// A render's mean with its measured standard error, from which the tests take their tolerances.
import { mean } from '../support/frames.js';
import { near } from '../support/near.js';
import { roundsHere } from '../support/render-here.js';

const BATCHES = 16;

/** The frames after each batch of a render's passes. `options.spp` must be a multiple of 16. */
export const renderBatches = (scene, options) => roundsHere(scene, BATCHES, options);

/** A linear `statistic` of the last frame, with its standard error by the method of batch means. */
export function estimateOf(frames, statistic = mean) {
  const running = frames.map((frame) => statistic(frame));
  const value = running.at(-1);
  const batches = running.map((sofar, index) => (index + 1) * sofar - index * (running[index - 1] ?? 0));
  const variance = batches.reduce((sum, batch) => sum + (batch - value) ** 2, 0) / (BATCHES - 1);
  return { value, standardError: Math.sqrt(variance / BATCHES) };
}

export const estimateMean = async (scene, options) => estimateOf(await renderBatches(scene, options));

/** The relative error of 32-bit floats and of offset rays, which more samples do not remove. */
const ROUNDING = 1e-3;

/** Asserts that an estimate is within four standard errors of a number or of another estimate, and a relative `bias`. */
export function agrees(t, estimate, expected, { bias = ROUNDING, label } = {}) {
  const { value, standardError } = typeof expected === 'number' ? { value: expected, standardError: 0 } : expected;
  const tolerance = 4 * Math.hypot(estimate.standardError, standardError) + bias * value;
  near(t, estimate.value, value, tolerance, label);
}
