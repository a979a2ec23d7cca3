import type { StopRules } from '../domain/scene/scene.js';
import type { WorkerRate } from '../executors/executor.js';
import { passLimit } from './stop-rules.js';

/** How a render is getting on. */
export interface Progress {
  /** Samples a pixel so far, with the fraction of those under way. */
  readonly spp: number;
  /** Finished rounds. */
  readonly rounds: number;
  /** Since the first ray. */
  readonly seconds: number;
  /** Of all pixels together, since this run's first ray. */
  readonly samplesPerSecond: number;
  /** Undefined until it can be estimated. */
  readonly secondsLeft?: number;
  /** On a farm: who is serving it now. */
  readonly workers?: readonly WorkerRate[];
}

/** `fresh` is how much of `spp` this run has made, and `pixels` how many samples make one pass. */
export function progressOf(
  stop: StopRules,
  pixels: number,
  fresh: number,
  now: Pick<Progress, 'spp' | 'rounds' | 'seconds'>,
): Progress {
  const passesPerSecond = fresh / Math.max(now.seconds, 1e-6);
  const countsPasses = stop.spp !== undefined || stop.rounds !== undefined || stop.noise === undefined;
  const byPasses = countsPasses ? (passLimit(stop) - now.spp) / passesPerSecond : Infinity;
  const left = Math.min(
    byPasses,
    (stop.seconds ?? Infinity) - now.seconds,
    (stop.atLeastSeconds ?? Infinity) - now.seconds,
  );
  return {
    ...now,
    samplesPerSecond: passesPerSecond * pixels,
    secondsLeft: Number.isFinite(left) ? Math.max(0, left) : undefined,
  };
}
