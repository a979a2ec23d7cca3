// Means of a picture's regions with their standard errors, measured over renders with different seeds. That also holds
// for Markov chains and for Sobol points, whose samples within one render are not independent.
import { regionMeans } from './frames.js';
import { near } from './near.js';
import { rendererHere } from './render-here.js';

const SEEDS = 32;
/** Sums of 32-bit floats leave this relative error where there is no noise. */
const ROUNDING = 1e-5;

/** `spp` is the total over all seeds. `warnings` are those of the first render. */
export async function overSeeds(scene, { spp, columns = 1, rows = 1, ...options }) {
  const render = await rendererHere(scene, options);
  const frames = Array.from({ length: SEEDS }, (_, seed) => render(1, spp / SEEDS, seed)[0]);
  const means = frames.map((frame) => regionMeans(frame, columns, rows));
  const regions = means[0].map((_, region) => {
    const value = means.reduce((sum, each) => sum + each[region], 0) / SEEDS;
    const squares = means.reduce((sum, each) => sum + (each[region] - value) ** 2, 0);
    return { value, variance: squares / (SEEDS * (SEEDS - 1)) };
  });
  return { regions, warnings: frames[0].warnings };
}

/**
 * Asserts that each region is within four standard errors of `expected`: a number, a number for each region, or another
 * result of `overSeeds`. So that noise cannot pass for agreement, those must be under the share `resolution` of it.
 */
export function agrees(t, measured, expected, resolution, label = 'the picture') {
  for (const [region, { value, variance }] of measured.regions.entries()) {
    const due = expected.regions?.[region] ?? { value: expected[region] ?? expected, variance: 0 };
    const bound = 4 * Math.sqrt(variance + due.variance) + ROUNDING * due.value;
    near(t, value, due.value, bound, `${label}, region ${region}`);
    t.true(bound <= resolution * due.value, `${label}, region ${region}, is known only to ${bound / due.value} of it`);
  }
}
