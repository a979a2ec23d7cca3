import { concatMap, defer, from, type Observable, type OperatorFunction, pipe, tap } from 'rxjs';
import { InputError, type Warn } from '../../domain/errors.js';
import type { Scene, StopRules } from '../../domain/scene/scene.js';
import type { Workers } from '../../executors/executor.js';
import { scheduleOf } from '../../integrators/table.js';
import { secondsSince } from '../../runtime/clock.js';
import type { World } from '../../stages/build-bvh/build-bvh.js';
import { worldFor } from '../../stages/build-bvh/world-for.js';
import { type Settled, settleIntegrator } from '../auto/settle.js';
import type { BatchRequest, BatchResult } from '../batch.js';
import { FilePlan } from '../files/file-plan.js';
import { provisionalJob } from '../job.js';
import type { RenderOptions, WorkerChoice } from '../options.js';
import { type Picture, picturesOf } from '../pictures.js';
import type { Progress } from '../progress.js';
import { type Publisher, planSteps } from '../publisher.js';
import { type Round, roundOf } from '../round.js';
import { runRounds, type Start } from '../round-loop.js';
import { anySignal, concatMapDelayError, type Scope, scoped, scopedOperator } from '../scope.js';
import { openSteps, type Step } from '../step.js';
import { type StopOptions, stopRulesOf } from '../stop-rules.js';
import { gatherWarnings, type Warnings } from '../warnings.js';
import { openWorkers } from '../workers.js';
import { reconstruct } from './reconstruct.js';
import { sampleStreams } from './sample-streams.js';
import { splat } from './splat.js';
import { trace } from './trace.js';

/** The settings of `rounds`. */
export interface RoundsOptions
  extends WorkerChoice,
    Pick<RenderOptions, 'signal' | 'onProgress' | 'onWarning' | 'onIntegrator'> {
  /** Replaces the scene's stop rules. */
  readonly stop?: StopOptions;
  /** From one state to the next; by default `pipe(sampleStreams(), trace(), splat())`. */
  readonly batch?: OperatorFunction<BatchRequest, BatchResult>;
  /** What each round goes through before the next one starts; by default `[reconstruct()]`. */
  readonly publish?: readonly (Step | undefined)[];
  /** Ends the render as a stop rule does. Unlike `signal`, it is no error. */
  readonly until?: AbortSignal;
  /** Workers that the caller has opened and will close, in place of `threads` or `farm`. */
  readonly workers?: Workers;
  /** Adds `.preview` to the name of every file. */
  readonly preview?: boolean;
  /** In place of `onWarning`, where the statistics are to list the warnings of earlier stages too. */
  readonly warnings?: Warnings;
}

type Settings = RoundsOptions & Required<Pick<RoundsOptions, 'batch' | 'workers' | 'warnings'>>;

/** A picture that is checked and ready for its first ray. */
interface Ready {
  readonly picture: Picture;
  readonly publisher: Publisher;
  readonly start: Start;
}

function checkNoiseEstimate(world: World, scene: Scene, warn: Warn): void {
  const job = provisionalJob(world, scene);
  if (scene.stop.noise !== undefined && scheduleOf(job).biasDecay?.(job) === 0) {
    const cause = `${job.integrator.type} blurs the light over a radius that never shrinks, so its error has no estimate`;
    throw new InputError({
      field: 'noise',
      message: `${cause}; stop by samples or time, or use sppm with alpha under 1`,
    });
  }
  if (scheduleOf(job).hasPixelVariance) return;
  const lacks = `${job.integrator.type} has no estimate of a pixel's error`;
  if (job.film.adaptive) throw new InputError({ field: 'film.adaptive', message: `${lacks}; sample evenly` });
  if (job.film.aovs.includes('variance'))
    warn({ field: 'film.aovs', message: `${lacks}; variance covers only the light that its own rays found` });
}

/** Plans all of a scene's pictures, so that a mistake in the last shows before the first is rendered. */
async function planPictures(world: World, steps: readonly Step[], scope: Scope, settings: Settings): Promise<Ready[]> {
  const { stop, preview, warnings, signal } = settings;
  const files = new FilePlan(world.loaded);
  const planned: Omit<Ready, 'start'>[] = [];
  for (const own of picturesOf(world.loaded, preview)) {
    const picture = stop ? { ...own, scene: { ...own.scene, stop: stopRulesOf(own.scene.stop, stop) } } : own;
    checkNoiseEstimate(world, picture.scene, warnings.warn);
    planned.push({ picture, publisher: await planSteps(steps, { picture, files, scope, warnings, signal }) });
  }
  const ready: Ready[] = [];
  for (const each of planned) ready.push({ ...each, start: await each.publisher.start(world) });
  signal?.throwIfAborted();
  return ready;
}

/** What is left of the limits on time. */
function stopAfter(stop: StopRules, spent: number): StopRules {
  const left = (limit?: number): number | undefined => (limit === undefined ? undefined : limit - spent);
  return { ...stop, seconds: left(stop.seconds), atLeastSeconds: left(stop.atLeastSeconds) };
}

function renderPicture(
  world: World,
  ready: Ready & Settled,
  settings: Settings,
  subscribed: number,
): Observable<Round> {
  const { picture, publisher, start, pilotSeconds } = ready;
  const spent = pilotSeconds ?? 0;
  const { batch, workers, warnings, signal, until } = settings;
  const { job } = start;
  const stop = stopAfter(picture.scene.stop, spent);
  const onProgress = (progress: Progress): void =>
    settings.onProgress?.({
      ...progress,
      seconds: progress.seconds + spent,
      ...(workers.rates && { workers: workers.rates() }),
    });
  return defer(() => workers.executorFor(worldFor(world, job), job)).pipe(
    concatMap((executor) => {
      const loadSeconds = secondsSince(subscribed) - spent;
      const render = { world, picture, start, aovs: publisher.aovs, warnings, loadSeconds, pilotSeconds };
      const loop = { batch, executor, onProgress, stop, batchSeconds: workers.batchSeconds?.(job) };
      return runRounds({ ...loop, signal: anySignal(signal, until) }, start, (status) =>
        publisher.publish(roundOf(render, status)),
      );
    }),
    tap({ complete: () => signal?.throwIfAborted() }),
  );
}

/**
 * Renders each world's pictures, and emits their rounds. This is the pipeline's one feedback loop: it runs `batch`
 * until a round is full, sends the round through `publish`, and goes on when that completes.
 *
 * RxJS has no back-pressure from downstream, so slow work belongs in `publish`. Each round goes through that as a stream
 * of its own, so `filter` and `delay` work there, while operators that compare rounds, such as `scan`, go after `rounds`.
 */
export function rounds(options: RoundsOptions = {}): OperatorFunction<World, Round> {
  const { batch = pipe(sampleStreams(), trace(), splat()), publish = [reconstruct()], until } = options;
  return scopedOperator(async (scope) => {
    const subscribed = performance.now();
    const { warnings = gatherWarnings(options.onWarning) } = options;
    const workers = options.workers ?? (await openWorkers(scope, options, warnings.warn));
    const settings = { ...options, batch, workers, warnings };
    const steps = await openSteps(publish, scope);
    const render = (world: World, ready: Ready): Observable<Round> =>
      scoped(async ({ left }) => {
        const settled = await settleIntegrator(world, ready, { ...settings, signal: anySignal(options.signal, left) });
        // A checkpoint may bring an integrator that was chosen under other stop rules.
        checkNoiseEstimate(world, settled.picture.scene, warnings.warn);
        return renderPicture(world, { ...ready, ...settled }, settings, subscribed);
      });
    return concatMapDelayError((world: World) =>
      scoped(async (own) =>
        from(await planPictures(world, steps, own, settings)).pipe(
          concatMap((ready) => (ready.picture.index > 0 && until?.aborted ? [] : render(world, ready))),
        ),
      ),
    );
  });
}
