import { concatMap, from, lastValueFrom, map, mergeAll, type Observable, of, toArray } from 'rxjs';
import { InputError } from '../domain/errors.js';
import type { Aov } from '../domain/frame.js';
import { EMPTY_STATE, type Job } from '../domain/work.js';
import type { World } from '../stages/build-bvh/build-bvh.js';
import { FilePlan } from './files/file-plan.js';
import { throwIfAny } from './files/images.js';
import { provisionalJob } from './job.js';
import { picturesOf } from './pictures.js';
import type { Round } from './round.js';
import type { Start } from './round-loop.js';
import { concatMapDelayError, type Scope, scopedOperator } from './scope.js';
import type { Plan, PlanContext, Step } from './step.js';

/** A list of steps, planned for one picture. */
export interface Publisher {
  /** The layers of its frames: the film's, and those that steps need. */
  readonly aovs: readonly Aov[];
  /** The furthest that any step can go on from, or else the beginning. */
  start(world: World): Promise<Start>;
  /** Sends a round through the steps, as a stream of its own. It completes when they are all done with it. */
  publish(round: Round): Observable<Round>;
}

export async function planSteps(
  steps: readonly Step[],
  shared: Omit<PlanContext, 'unwritten' | 'failures'>,
): Promise<Publisher> {
  const context: PlanContext = { ...shared, unwritten: [], failures: [] };
  const { picture, unwritten, failures, warnings } = context;
  const plans: Plan[] = [];
  for (const step of steps) plans.push((await step.plan?.(context)) ?? { operator: step, needs: step.needs });
  if (unwritten.length > 0) {
    throw new InputError({
      file: unwritten[0],
      message: 'is saved only if writeImages follows postProcess in publish',
    });
  }
  const aovs = [...new Set([...picture.scene.film.aovs, ...plans.flatMap(({ needs = [] }) => needs)])];
  const withWarnings = map((round: Round) => ({ ...round, stats: { ...round.stats, warnings: [...warnings.lines] } }));
  return {
    aovs,
    async start(world): Promise<Start> {
      const job = provisionalJob(world, picture.scene, [...aovs, ...plans.flatMap(({ records = [] }) => records)]);
      let furthest: Start = { job, state: EMPTY_STATE, rounds: 0 };
      for (const plan of plans) {
        const found = await plan.start?.(world, job);
        if (found && found.state.passes >= furthest.state.passes) furthest = found;
      }
      return furthest;
    },
    publish: (round) =>
      plans
        .reduce((stream, { operator }) => stream.pipe(operator, withWarnings), of(round))
        .pipe(
          toArray(),
          concatMap((published) => {
            throwIfAny(failures.splice(0));
            return published;
          }),
        ),
  };
}

/** Plans a step for a picture whose render is under way. */
async function planLate(step: Step, { world, picture, warnings }: Round, scope: Scope): Promise<Publisher> {
  const { loaded } = world;
  const files = new FilePlan(loaded);
  const publisher = await planSteps([step], { picture: picturesOf(loaded)[picture], files, scope, warnings });
  if ((await publisher.start(world)).state.passes === 0) return publisher;
  throw new InputError({ field: 'checkpoint', message: 'holds work, which it can resume only as an item of publish' });
}

/**
 * A step that has something to declare. Anywhere but in a `publish` list it is planned when a picture's first round
 * reaches it, which is too late to add a layer or to resume.
 */
export function planned(plan: (context: PlanContext) => Promise<Plan>): Step {
  const operator = scopedOperator(async (scope) => {
    const publishers = new WeakMap<Job, Publisher>();
    const publish = async (round: Round): Promise<Round[]> => {
      const publisher = publishers.get(round.job) ?? (await planLate(step, round, scope));
      publishers.set(round.job, publisher);
      return lastValueFrom(publisher.publish(round).pipe(toArray()));
    };
    return concatMapDelayError((round: Round) => from(scope.waitFor(publish(round))).pipe(mergeAll()));
  });
  const step = Object.assign(operator, { plan });
  return step;
}
