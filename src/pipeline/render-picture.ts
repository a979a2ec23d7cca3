import { catchError, concatMap, defer, type Observable } from 'rxjs';
import { InputError, messageOf } from '../domain/errors.js';
import type { Frame } from '../domain/frame.js';
import { pixelCount, windowOf } from '../domain/tiles.js';
import type { Job } from '../domain/work.js';
import { scheduleOf } from '../integrators/table.js';
import { secondsSince } from '../runtime/clock.js';
import type { World } from '../stages/build-bvh/build-bvh.js';
import { worldFor } from '../stages/build-bvh/world-for.js';
import { type CheckpointPlan, planCheckpoint } from './checkpoint/plan.js';
import type { Completion } from './files/completion.js';
import type { Progress } from './progress.js';
import type { Round, Stats } from './round.js';
import { runRounds, type Standing } from './rounds.js';
import { type Session, stopSignal } from './session.js';
import { jobOf } from './settings/job.js';
import type { Picture } from './settings/pictures.js';
import { Budget } from './sinks/budget.js';
import type { Outputs } from './sinks/outputs.js';
import { writeStats } from './sinks/stats.js';

/** Between them, writing files takes under 5% of a render's time. */
const CHECKPOINT_SHARE = 0.025;
const OUTPUT_SHARE = 0.02;
const OUTPUT_SECONDS_GUESS = 0.02;

/** A picture that is checked and ready to start. */
interface Plan extends CheckpointPlan {
  readonly picture: Picture;
  readonly outputs: Outputs;
}

export async function planPicture(session: Session, world: World, picture: Picture, outputs: Outputs): Promise<Plan> {
  const { warn } = session;
  const job = jobOf(world, picture.scene, [...outputs.aovs, ...(session.view?.aovs ?? [])]);
  if (!scheduleOf(job).estimatesNoise) {
    const lacks = `${job.integrator.type} has no estimate of a pixel's error`;
    if (picture.scene.stop.noise !== undefined)
      throw new InputError({ field: 'noise', message: `${lacks}; stop by samples or time` });
    if (job.film.adaptive) throw new InputError({ field: 'film.adaptive', message: `${lacks}; sample evenly` });
    if (job.film.aovs.includes('variance'))
      warn({ field: 'film.aovs', message: `${lacks}; variance covers only the light that its own rays found` });
  }
  return { picture, outputs, ...(await planCheckpoint(session, world, picture, job)) };
}

function whyBlack({ lightCount }: World, { integrator }: Job): string {
  if (lightCount === 0) return 'the scene has no light';
  if ('maxDepth' in integrator && integrator.maxDepth === 0) return 'a depth of 0 allows no path; -1 is no limit';
  return 'no light reached the camera; does it face the scene, and do the lights?';
}

function warnOfResult({ warn }: Session, world: World, { job }: Plan, { state, preview }: Standing, raw: Frame): void {
  const own = scheduleOf(job).warnings?.(job, state) ?? [];
  for (const message of own) warn({ message });
  if (state.counters.droppedSamples)
    warn({ message: `${state.counters.droppedSamples} samples were not finite and were dropped` });
  if (preview) warn({ message: 'stopped before the first pass was finished: the picture is a partial preview' });
  else if (own.length === 0 && raw.color.every((value) => value === 0)) {
    warn({ message: `the picture is black: ${whyBlack(world, job)}` });
  }
}

function statsOf(session: Session, world: World, { job, start }: Plan, standing: Standing, loadSeconds: number): Stats {
  const { state, rounds, seconds, noise } = standing;
  const { rays = 0, droppedSamples = 0, ...counted } = state.counters;
  const counters = { ...counted, ...scheduleOf(job).rates?.(counted) };
  const { width, height } = windowOf(job.film);
  return {
    spp: state.passes,
    rounds,
    loadSeconds,
    renderSeconds: seconds,
    samplesPerSecond: ((state.passes - start.state.passes) * pixelCount(job.film)) / Math.max(seconds, 1e-6),
    rays,
    droppedSamples,
    warnings: [...session.warnings],
    ...{ width, height, integrator: job.integrator.type, triangles: world.triangles, noise, counters },
  };
}

function lazily<T>(make: () => T): () => T {
  let made: { readonly value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** One picture's rounds, with its checkpoint, images and statistics written as they end. */
export function renderPicture(session: Session, world: World, plan: Plan): Observable<Round> {
  const { options, stages, workers, view } = session;
  const { picture, job, outputs, start, save } = plan;
  const checkpointBudget = new Budget(CHECKPOINT_SHARE, 0);
  const outputBudget = new Budget(OUTPUT_SHARE, OUTPUT_SECONDS_GUESS);
  /** What has not been tried yet for the last finished round. */
  const owed = new Map<'checkpoint' | 'outputs', () => Promise<void>>();
  const pay = async (debt: 'checkpoint' | 'outputs'): Promise<void> => {
    const chore = owed.get(debt);
    owed.delete(debt);
    await chore?.();
  };

  const publish = async (standing: Standing, loadSeconds: number): Promise<Round> => {
    const { state, preview, seconds, final } = standing;
    view?.show(job, standing, picture.scene);
    const raw = lazily(() => stages.reconstruct(job, preview ?? state, outputs.aovs));
    const completion: Completion = state.passes === 0 ? 'partial' : final ? 'final' : 'interim';
    const frame = lazily(() => outputs.finish(raw(), completion));
    let { files } = outputs;
    const write = async (): Promise<void> => {
      const written = await outputs.write(raw(), completion, frame);
      if (final) files = written;
    };
    if (save) owed.set('checkpoint', () => save(standing));
    if (files.length > 0) owed.set('outputs', write);
    if (final) {
      await pay('checkpoint');
      warnOfResult(session, world, plan, standing, raw());
      await pay('outputs');
    } else {
      await checkpointBudget.spend(seconds, () => pay('checkpoint'));
      await outputBudget.spend(seconds, () => pay('outputs'));
    }
    const stats = statsOf(session, world, plan, standing, loadSeconds);
    if (final && options.stats !== undefined)
      await writeStats(picture.callerFile(options.stats), stats, completion, session.warn);
    return { picture: picture.index, final, stats, files, frame };
  };

  const onProgress = (found: Progress): void => {
    const progress = workers.rates ? { ...found, workers: workers.rates() } : found;
    options.onProgress?.(progress);
    view?.progress(progress);
  };

  return defer(() => workers.executorFor(worldFor(world, job), job)).pipe(
    concatMap((executor) => {
      const loadSeconds = secondsSince(session.started);
      const batchSeconds = workers.batchSeconds?.(job);
      const signal = stopSignal(session);
      const run = { job, stop: picture.scene.stop, stages, executor, batchSeconds, signal, onProgress };
      return runRounds(run, start, (standing) => publish(standing, loadSeconds));
    }),
    // Whatever ends the render, its finished rounds are kept wherever they still can be.
    catchError(async (failure) => {
      for (const debt of owed.keys()) await pay(debt).catch((other) => session.warn({ message: messageOf(other) }));
      throw failure;
    }),
  );
}
