import { concatMap, defer, EMPTY, expand, finalize, last, map, type Observable, of, tap, toArray } from 'rxjs';
import type { StopRules } from '../domain/scene/scene.js';
import { pixelCount } from '../domain/tiles.js';
import type { Batch, Delta, Job, RenderState } from '../domain/work.js';
import type { Executor } from '../executors/executor.js';
import { Clock } from '../runtime/clock.js';
import { estimateNoise, hasSettled } from '../stages/noise.js';
import { completeSet, previewOf } from '../stages/splat.js';
import { type Progress, progressOf } from './progress.js';
import type { Stages } from './stages.js';
import { fixedRoundSize, MIN_NOISE_SPP, passLimit, roundEnd } from './stop-rules.js';

/** An interruption loses the batch under way, so batches are kept this short where passes allow it. */
const BATCH_SECONDS = 0.5;

export interface Run {
  readonly job: Job;
  readonly stop: StopRules;
  readonly stages: Stages;
  readonly executor: Executor;
  /** Longer batches, for workers that ask for them. Rounds that size themselves grow as long. */
  readonly batchSeconds?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** Where a render stands between two passes. */
export interface Standing {
  readonly state: RenderState;
  /** Stands in for the picture when not even one pass was finished. */
  readonly preview?: RenderState;
  readonly rounds: number;
  readonly seconds: number;
  readonly secondsPerPass?: number;
  readonly noise?: number;
  readonly final: boolean;
}

/** Runs batches, the preparing ones too, until one finishes passes or the clock stops them. */
function nextPasses(
  run: Run,
  clock: Clock,
  from: Standing,
  maxPasses: number,
  report: (spp: number) => void,
): Observable<Standing> {
  const { job, stages } = run;
  const started = clock.seconds();
  const fold = (state: RenderState, batch: Batch, deltas: Delta[]): Observable<Standing> => {
    if (clock.signal.aborted && !completeSet(batch, deltas)) {
      return of({ ...from, final: true, preview: state.passes === 0 ? previewOf(state, batch, deltas) : undefined });
    }
    const next = stages.splat(job, state, batch, deltas);
    if (batch.passes === 0) return runBatch(next);
    return of({ ...from, state: next, secondsPerPass: (clock.seconds() - started) / batch.passes });
  };
  const runBatch = (state: RenderState): Observable<Standing> => {
    const batch = stages.sampleStreams(job, state, maxPasses);
    let done = 0;
    return stages.trace(batch, run.executor, clock.signal).pipe(
      tap(() => report(state.passes + batch.passes * Math.min(1, ++done / batch.units.length))),
      toArray(),
      concatMap((deltas) => fold(state, batch, deltas)),
    );
  };
  return defer(() => runBatch(from.state));
}

function affordablePasses({ secondsPerPass }: Standing, clock: Clock, batchSeconds = BATCH_SECONDS): number {
  if (secondsPerPass === undefined) return 1;
  // Half of what is left, so that a slower batch than expected does not lose it all.
  return Math.max(1, Math.floor(Math.min(batchSeconds, clock.secondsLeft() / 2) / secondsPerPass));
}

function closeRound({ job, stop }: Run, clock: Clock, before: Standing, after: Standing): Standing {
  const { passes } = after.state;
  const seconds = clock.seconds();
  const size = fixedRoundSize(stop);
  const rounds = size === undefined ? before.rounds + Number(passes > before.state.passes) : Math.ceil(passes / size);
  const noise = stop.noise !== undefined && passes >= MIN_NOISE_SPP ? estimateNoise(job, after.state) : undefined;
  const quiet = (noise ?? Infinity) < (stop.noise ?? 0) || hasSettled(job, after.state);
  const final =
    clock.signal.aborted || passes >= passLimit(stop) || seconds >= (stop.atLeastSeconds ?? Infinity) || quiet;
  return { ...after, rounds, seconds, noise, final };
}

function nextRound(run: Run, clock: Clock, before: Standing, startPasses: number): Observable<Standing> {
  const end = roundEnd(run.stop, before.state.passes, before.secondsPerPass, run.batchSeconds);
  const pixels = pixelCount(run.job.film);
  const report = (spp: number): void =>
    run.onProgress?.(
      progressOf(run.stop, pixels, spp - startPasses, { spp, rounds: before.rounds, seconds: clock.seconds() }),
    );
  return of(before).pipe(
    expand((now) => {
      const left = end - now.state.passes;
      if (now.final || left <= 0) return EMPTY;
      return nextPasses(run, clock, now, Math.min(left, affordablePasses(now, clock, run.batchSeconds)), report);
    }),
    last(),
    map((after) => closeRound(run, clock, before, after)),
  );
}

/**
 * A render as a stream of what `publish` makes of its rounds; each round waits for the one before to be published.
 * The last is `final`, and comes even if there was nothing left to do.
 */
export function runRounds<T>(
  run: Run,
  start: Pick<Standing, 'state' | 'rounds'>,
  publish: (standing: Standing) => Promise<T>,
): Observable<T> {
  return defer(() => {
    const clock = new Clock(run.stop.seconds, run.signal);
    const after = (before: Standing): Observable<{ standing: Standing; published: T }> =>
      nextRound(run, clock, before, start.state.passes).pipe(
        concatMap(async (standing) => ({ standing, published: await publish(standing) })),
      );
    return after({ ...start, seconds: 0, final: false }).pipe(
      expand(({ standing }) => (standing.final ? EMPTY : after(standing))),
      map(({ published }) => published),
      finalize(() => clock.stop()),
    );
  });
}
