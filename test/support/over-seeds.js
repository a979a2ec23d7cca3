// Noisy estimates with their standard errors, measured over runs with different seeds. That also holds for Markov chains,
// photon maps and Sobol points, whose samples within one render are not independent.
import { regionMeans } from './frames.js';
import { near } from './near.js';
import { rendererHere } from './render-here.js';

const SEEDS = 32;
/** An estimate that is too noisy gets this many more seeds at a time, up to the limit. */
const MORE_SEEDS = 16;
const MAX_SEEDS = 512;
/** Sums of 32-bit floats leave this relative error where there is no noise. */
const ROUNDING = 1e-5;

/**
 * The means of independent `runs`, each a number or a list of them. `bias` is the relative error that the estimator is
 * known to have apart from its noise, and `run(seed)` makes another run.
 */
export const estimateOf = (runs, { bias = 0, run } = {}) => ({ runs, bias, run });

/** The estimate from calling `run` with each seed. */
export const overRuns = (run, { seeds = SEEDS, bias } = {}) =>
  estimateOf(
    Array.from({ length: seeds }, (_, seed) => run(seed)),
    { bias, run },
  );

/**
 * The estimate of a `statistic` of the scene's picture, by default the means of a grid of regions. `spp` is the total
 * over all `seeds`. `warnings` are those of the first render.
 */
export async function overSeeds(scene, { spp, seeds = SEEDS, bias, columns = 1, rows = 1, statistic, ...options }) {
  const render = await rendererHere(scene, options);
  let warnings;
  const run = (seed) => {
    const frame = render(spp / seeds, seed);
    warnings ??= frame.warnings;
    return statistic ? statistic(frame) : regionMeans(frame, columns, rows);
  };
  return { ...overRuns(run, { seeds, bias }), warnings };
}

/** The mean of one entry of an estimate, and the variance of that mean. Exact numbers have none. */
function entryOf(source, index) {
  if (!source.runs) return { value: source[index] ?? source, variance: 0 };
  const values = source.runs.map((run) => run[index] ?? run);
  const value = values.reduce((sum, each) => sum + each) / values.length;
  const squares = values.reduce((sum, each) => sum + (each - value) ** 2, 0);
  return { value, variance: squares / (values.length * (values.length - 1)) };
}

/** Adds runs to an estimate, if it can have more. */
function refine({ runs, run }) {
  if (!run || runs.length >= MAX_SEEDS) return false;
  for (let added = 0; added < MORE_SEEDS; added++) runs.push(run(runs.length));
  return true;
}

/**
 * Asserts that each entry of an estimate is within four standard errors and its bias of `expected`: a number, a number
 * for each entry, or another estimate. So that noise cannot pass for agreement, seeds are added until that tolerance is
 * under the share `resolution` of the expected value.
 */
export function agrees(t, measured, expected, resolution, label = 'the picture') {
  const bias = measured.bias + (expected.bias ?? 0) + ROUNDING;
  for (const index of [measured.runs[0]].flat().keys()) {
    let ours, theirs, tolerance, limit;
    do {
      [ours, theirs] = [measured, expected].map((source) => entryOf(source, index));
      tolerance = 4 * Math.sqrt(ours.variance + theirs.variance) + bias * Math.abs(theirs.value);
      limit = resolution * Math.abs(theirs.value);
    } while (tolerance > limit && refine(ours.variance >= theirs.variance ? measured : expected));
    near(t, ours.value, theirs.value, tolerance, `${label}, entry ${index}`);
    t.true(tolerance <= limit, `${label}, entry ${index}, is known only to ${tolerance / theirs.value} of it`);
  }
}
