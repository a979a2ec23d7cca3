// How a sampler spreads a pixel's error over its samples. The means of two blocks of stratified samples differ by more
// than the error of both together, since their errors partly cancel. How much more depends on one number, the `gain`.
import type { Sampler } from '../../domain/scene/film.js';
import { SobolSize } from '../../runtime/layout.generated.js';

/** Gains are tabulated from 0, as for independent samples, to 1 in this many steps. */
export const GAIN_STEPS = 8;

/** The covariance of the sums of the first `m` and the first `n` samples, for m ≤ n and samples of variance 1. */
type Covariance = (m: number, n: number) => number;

/**
 * The mean of 2ᵏ Sobol points has a variance of 2ᵏ to the power −(1 + gain). Each level of the net has a part of the
 * error, which builds up over one half of an aligned run and cancels over the other (Owen 1997).
 */
function netCovariance(gain: number): Covariance {
  return (m, n) => {
    let [sum, left] = [0, 1];
    for (let run = 2; run < 2 * n; run *= 2) {
      const kept = run > 2 ** SobolSize.IndexBits ? 0.5 : 2 ** -(1 + gain);
      const uncancelled = (count: number): number => Math.min(count % run, run - (count % run));
      if (Math.floor(m / run) === Math.floor(n / run)) sum += left * (1 - kept) * uncancelled(m) * uncancelled(n);
      left *= kept;
    }
    return sum + left * m * n;
  };
}

/** The gain is the share of the variance that lies between the strata, which a run draws without replacement. */
function strataCovariance(gain: number, run: number): Covariance {
  return (m, n) => {
    const isSameRun = run > 1 && Math.floor(m / run) === Math.floor(n / run);
    return (1 - gain) * m + (isSameRun ? (gain * (m % run) * (run - (n % run))) / (run - 1) : 0);
  };
}

function covarianceOf({ type, strata }: Sampler, step: number): Covariance {
  if (type === 'sobol') return netCovariance(step / GAIN_STEPS);
  // The last step stops short of 1, where a whole run would have no error at all.
  if (type === 'stratified' && strata > 1) return strataCovariance((0.98 * step) / GAIN_STEPS, strata ** 2);
  return (m) => m;
}

/** The step that is typical of the reference scenes, for where the blocks cannot tell. */
export const typicalStep = ({ type }: Sampler): number => (type === 'sobol' ? GAIN_STEPS / 4 : GAIN_STEPS / 2);

/** By step of the gain, as multiples of the variance that the pixel's mean would have if its samples were independent. */
export interface Expected {
  /** The variance between its blocks. */
  readonly spread: Float64Array;
  /** The true variance of its mean. */
  readonly error: Float64Array;
}

/** For a pixel whose blocks end at these counts of samples, the last of which is all that it has. */
export function expectedOf(sampler: Sampler, ends: readonly number[]): Expected {
  const count = ends[ends.length - 1];
  const [spread, error] = [new Float64Array(GAIN_STEPS + 1), new Float64Array(GAIN_STEPS + 1)];
  for (let step = 0; step <= GAIN_STEPS && count > 1; step++) {
    const covariance = covarianceOf(sampler, step);
    const whole = covariance(count, count);
    let [squares, shares] = [0, 0];
    for (const [block, end] of ends.entries()) {
      const start = ends[block - 1] ?? 0;
      const share = (end - start) / count;
      const own = covariance(end, end) + covariance(start, start) - 2 * covariance(start, end);
      squares += own - 2 * share * (covariance(end, count) - covariance(start, count)) + share ** 2 * whole;
      shares += share ** 2;
    }
    const ifIndependent = (count ** 2 - whole) / (count - 1);
    spread[step] = shares < 1 ? squares / (1 - shares) / ifIndependent : 0;
    error[step] = whole / ifIndependent;
  }
  return { spread, error };
}

/** Blocks that end within one run of strata differ by much the same at any gain. */
const MIN_TELLING_FALL = 0.9;

/**
 * The variance that some pixels are left with. `expected` is summed over them, and `spread` is what their blocks show.
 * The gain is the one that explains that. Any spread beyond it, such as that of splats, is of independent samples.
 */
export function fitError(sampler: Sampler, expected: Expected, spread: number): number {
  const errorAt = (step: number): number => {
    const explained = Math.min(spread, expected.spread[step]);
    return (
      expected.error[step] * (expected.spread[step] > 0 ? explained / expected.spread[step] : 1) + spread - explained
    );
  };
  if (expected.spread[GAIN_STEPS] >= MIN_TELLING_FALL * expected.spread[0]) return errorAt(typicalStep(sampler));
  const step = expected.spread.findIndex((each) => each <= spread);
  if (step <= 0) return errorAt(step < 0 ? GAIN_STEPS : 0);
  const along = (expected.spread[step - 1] - spread) / (expected.spread[step - 1] - expected.spread[step]);
  return expected.error[step - 1] + along * (expected.error[step] - expected.error[step - 1]);
}
