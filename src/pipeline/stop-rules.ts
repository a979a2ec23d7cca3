import { decodeOrThrow } from '../domain/codec/decode.js';
import { InputError } from '../domain/errors.js';
import { type StopRules, stop as stopCodec } from '../domain/scene/scene.js';
import { DEFAULT_SPP, hasStopRule } from '../domain/scene/stop-rules.js';
import type { Job, RenderState } from '../domain/work.js';
import type { SceneOptions } from '../stages/decode-scene/options.js';
import { stopRules } from '../stages/decode-scene/overrides.js';
import { isWellFounded } from '../stages/noise/estimate.js';

/** For rounds that are counted but not sized. */
const DEFAULT_ROUND_SPP = 16;
/** Rounds that size themselves double until they take this long. */
const ROUND_SECONDS = 3;
/** Where workers ask for long batches, short rounds are costly, so each may be this many times all before it. */
const LONG_ROUND_GROWTH = 15;
/** A noise estimate from fewer samples is itself too noisy to stop by. */
const MIN_NOISE_SPP = 16;
/** The noise is checked this many times for each doubling of the passes, where Sobol points form whole nets. */
const NOISE_CHECKS_PER_OCTAVE = 4;
/** The kernel counts passes in 31 bits. */
const MAX_PASSES = 2 ** 31 - 1;

/** When to stop, as `render` takes it. The first rule that is met ends the render. */
export type StopOptions = Pick<SceneOptions, 'spp' | 'rounds' | 'roundSpp' | 'time' | 'timed' | 'noise'>;

const STOP_OPTIONS = ['spp', 'rounds', 'roundSpp', 'time', 'timed', 'noise'] satisfies (keyof StopOptions)[];

export function stopRulesOf(own: StopRules, options: StopOptions): StopRules {
  // A scene spells some of the rules differently, and a rule that is passed over could leave a render running.
  const unknown = Object.keys(options).find((key) => !STOP_OPTIONS.some((known) => known === key));
  if (unknown) throw new InputError({ field: `stop.${unknown}`, message: `is none of ${STOP_OPTIONS.join(', ')}` });
  return decodeOrThrow(stopCodec, stopRules(own, options), {
    placeOf: (path) => ({ field: ['stop', ...path].join('.') }),
  });
}

export function fixedRoundSize({ roundSpp, rounds, spp }: StopRules): number | undefined {
  if (roundSpp !== undefined || rounds === undefined) return roundSpp;
  return spp === undefined ? DEFAULT_ROUND_SPP : Math.ceil(spp / rounds);
}

/** The passes at which the render ends, whatever the clock says. */
export function passLimit(stop: StopRules): number {
  if (!hasStopRule(stop)) return DEFAULT_SPP;
  const byRounds = (stop.rounds ?? Infinity) * (fixedRoundSize(stop) ?? 1);
  return Math.min(stop.spp ?? Infinity, byRounds, MAX_PASSES);
}

function roundEndWithoutLimit(stop: StopRules, passes: number, freeSize: number): number {
  const size = fixedRoundSize(stop);
  if (size !== undefined) return (Math.floor(passes / size) + 1) * size;
  if (stop.noise !== undefined) {
    // At fixed counts, so that where the render stops does not depend on the clock either.
    const step = 2 ** (31 - Math.clz32(passes)) / NOISE_CHECKS_PER_OCTAVE;
    return passes < MIN_NOISE_SPP ? MIN_NOISE_SPP : passes - (passes % step) + step;
  }
  return passes + Math.max(1, freeSize);
}

/** Whether a round that has ended with this estimate of its `noise` is the last, by the rule on noise. */
export function isCleanEnough(stop: StopRules, job: Job, state: RenderState, noise: number | undefined): boolean {
  return (noise ?? Infinity) < (stop.noise ?? 0) && state.passes >= MIN_NOISE_SPP && isWellFounded(job, state);
}

/** Whether the rule on noise is tested after this pass. */
export const checksNoiseAt = (stop: StopRules, passes: number): boolean =>
  stop.noise !== undefined && passes > 0 && roundEndWithoutLimit(stop, passes - 1, 1) === passes;

/** The passes at which the round that starts at `passes` ends. */
export function roundEnd(
  stop: StopRules,
  passes: number,
  secondsPerPass: number | undefined,
  batchSeconds?: number,
): number {
  const seconds = Math.max(ROUND_SECONDS, batchSeconds ?? 0);
  const affordable = secondsPerPass === undefined ? 1 : Math.floor(seconds / secondsPerPass);
  const growth = batchSeconds === undefined ? 1 : LONG_ROUND_GROWTH;
  return Math.min(roundEndWithoutLimit(stop, passes, Math.min(growth * passes, affordable)), passLimit(stop));
}
