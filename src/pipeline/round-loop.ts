import {
  asapScheduler,
  concatMap,
  defer,
  EMPTY,
  expand,
  finalize,
  last,
  map,
  type Observable,
  type OperatorFunction,
  observeOn,
  of,
  repeat,
  takeLast,
  throwIfEmpty,
} from 'rxjs';
import { hasSettled } from '../domain/adaptive.js';
import { RenderError } from '../domain/errors.js';
import type { StopRules } from '../domain/scene/scene.js';
import { pixelCount } from '../domain/tiles.js';
import type { Job, RenderState } from '../domain/work.js';
import type { Executor } from '../executors/executor.js';
import { Clock } from '../runtime/clock.js';
import { estimateNoise } from '../stages/noise/estimate.js';
import { passesUntilSnapshot, withSnapshot } from '../stages/noise/snapshots.js';
import { lacksSurfaces } from '../stages/surfaces/batch.js';
import type { BatchRequest, BatchResult } from './batch.js';
import { type Progress, progressOf } from './progress.js';
import { checksNoiseAt, fixedRoundSize, isCleanEnough, passLimit, roundEnd } from './stop-rules.js';

/** An interruption loses the batch under way, so batches are kept this short where passes allow it. */
const BATCH_SECONDS = 0.5;

/** Where a picture's render starts: at the beginning, or at a checkpoint. */
export interface Start {
  readonly job: Job;
  readonly state: RenderState;
  readonly rounds: number;
}

interface LoopSettings {
  readonly batch: OperatorFunction<BatchRequest, BatchResult>;
  readonly executor: Executor;
  readonly stop: StopRules;
  /** Longer batches, for workers that ask for them. Rounds that size themselves grow as long. */
  readonly batchSeconds?: number;
  readonly signal: AbortSignal;
  readonly onProgress: (progress: Progress) => void;
}

/** A render between two passes. */
export interface LoopStatus {
  readonly state: RenderState;
  /** Stands in for the picture when not even one pass was finished. */
  readonly preview?: RenderState;
  readonly rounds: number;
  readonly seconds: number;
  readonly secondsPerPass?: number;
  readonly noise?: number;
  readonly final: boolean;
}

interface Loop extends LoopSettings {
  readonly start: Start;
  readonly clock: Clock;
}

function affordablePasses({ clock, batchSeconds = BATCH_SECONDS }: Loop, { secondsPerPass }: LoopStatus): number {
  if (secondsPerPass === undefined) return 1;
  // Half of what is left, so that a slower batch than expected does not lose it all.
  return Math.max(1, Math.floor(Math.min(batchSeconds, clock.secondsLeft() / 2) / secondsPerPass));
}

function runBatch({ batch }: LoopSettings, request: BatchRequest): Observable<BatchResult> {
  return of(request).pipe(
    batch,
    takeLast(1),
    throwIfEmpty(() => new RenderError('a batch went through its steps and gave no state')),
  );
}

/** Runs batches until one finishes passes or the clock stops them. Those before it only prepare, such as by shooting photons. */
function nextPasses(loop: Loop, from: LoopStatus, wanted: number): Observable<LoopStatus> {
  const { start, executor, stop, clock } = loop;
  const { job } = start;
  const { passes } = from.state;
  const keepsSnapshots = stop.noise !== undefined;
  const maxPasses = keepsSnapshots ? Math.min(wanted, passesUntilSnapshot(passes)) : wanted;
  const first = keepsSnapshots ? withSnapshot(job, from.state) : from.state;
  const started = clock.seconds();
  const onProgress = (done: number): void => {
    const now = { spp: passes + done, rounds: from.rounds, seconds: clock.seconds() };
    loop.onProgress(progressOf(stop, pixelCount(job.film), now.spp - start.state.passes, now));
  };
  const run = (state: RenderState): Observable<BatchResult> =>
    runBatch(loop, { job, state, maxPasses, executor, signal: clock.signal, onProgress });
  return run(first).pipe(
    expand(({ state, unfinished }) => (unfinished || state.passes > passes ? EMPTY : run(state))),
    last(),
    map(({ state, unfinished }) =>
      unfinished
        ? { ...from, final: true, preview: passes === 0 ? state : undefined }
        : { ...from, state, secondsPerPass: (clock.seconds() - started) / (state.passes - passes) },
    ),
  );
}

function closeRound({ start: { job }, stop, clock }: Loop, before: LoopStatus, after: LoopStatus): LoopStatus {
  const { passes } = after.state;
  const seconds = clock.seconds();
  const size = fixedRoundSize(stop);
  const rounds = size === undefined ? before.rounds + Number(passes > before.state.passes) : Math.ceil(passes / size);
  const noise = stop.noise === undefined ? undefined : estimateNoise(job, after.state);
  const converged = isCleanEnough(stop, job, after.state, noise) || hasSettled(job, after.state);
  const final =
    clock.signal.aborted || passes >= passLimit(stop) || seconds >= (stop.atLeastSeconds ?? Infinity) || converged;
  return { ...after, rounds, seconds, noise, final };
}

/** Whether a checkpoint is of a render that the rule on noise has already ended. */
function startsClean({ start: { job, state }, stop }: Loop): boolean {
  return checksNoiseAt(stop, state.passes) && isCleanEnough(stop, job, state, estimateNoise(job, state));
}

function nextRound(loop: Loop, before: LoopStatus): Observable<LoopStatus> {
  if (before.state === loop.start.state && startsClean(loop)) return of(closeRound(loop, before, before));
  const end = roundEnd(loop.stop, before.state.passes, before.secondsPerPass, loop.batchSeconds);
  return of(before).pipe(
    expand((now) => {
      const left = end - now.state.passes;
      return now.final || left <= 0 ? EMPTY : nextPasses(loop, now, Math.min(left, affordablePasses(loop, now)));
    }),
    last(),
    map((after) => closeRound(loop, before, after)),
  );
}

/**
 * Finds the layers of the first surface, even for a render that has no pass left to do. That comes before the clock
 * starts, so that no limit on time leaves a picture without them, or with them alone.
 */
function withSurfaces(settings: LoopSettings, start: Start): Observable<Start> {
  const { job, state } = start;
  if (!lacksSurfaces(job, state)) return of(start);
  const { executor, signal } = settings;
  return runBatch(settings, { job, state, maxPasses: 1, executor, signal, onProgress: () => {} }).pipe(
    map((result) => (result.unfinished ? start : { ...start, state: result.state })),
  );
}

/**
 * A render as a stream of what `publish` makes of its rounds. Each round starts when the one before has been published.
 * The last is `final`, and comes even if there was nothing left to do.
 */
export function runRounds<T>(
  settings: LoopSettings,
  given: Start,
  publish: (status: LoopStatus) => Observable<T>,
): Observable<T> {
  const roundsFrom = (start: Start): Observable<T> => {
    const loop = { ...settings, start, clock: new Clock(settings.stop.seconds, settings.signal) };
    let status: LoopStatus = { state: start.state, rounds: start.rounds, seconds: 0, final: false };
    return defer(() => nextRound(loop, status)).pipe(
      // Without this, steps that never wait would recurse once a round.
      observeOn(asapScheduler),
      concatMap((next) => {
        status = next;
        return publish(next);
      }),
      repeat({ delay: () => (status.final ? EMPTY : of(0)) }),
      finalize(() => loop.clock.stop()),
    );
  };
  return withSurfaces(settings, given).pipe(concatMap(roundsFrom));
}
