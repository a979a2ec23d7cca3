// Some things must be known before the first ray: the files to be written, the layers to record and the state to resume.
// A step declares them in properties of its operator, which `rounds` reads.
import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Aov } from '../domain/frame.js';
import type { Job } from '../domain/work.js';
import type { World } from '../stages/build-bvh/build-bvh.js';
import type { FilePlan } from './files/file-plan.js';
import type { Picture } from './pictures.js';
import type { Round } from './round.js';
import type { Start } from './round-loop.js';
import { type Scope, scopedOperator } from './scope.js';
import type { Warnings } from './warnings.js';

/** An operator in a `publish` list. Any RxJS operator that keeps the type is one. */
export type Step<T = Round> = MonoTypeOperatorFunction<T> & {
  /** Layers that the frames must have when they reach it. */
  readonly needs?: readonly Aov[];
  /** Runs once, without waiting for a scene, and gives the step to use from then on. */
  readonly open?: (scope: Scope) => Promise<Step<T>>;
  /** Runs for each picture, before any is rendered. */
  readonly plan?: (context: PlanContext) => Promise<Plan>;
};

/** What a step is told of a picture that is yet to be rendered. */
export interface PlanContext {
  readonly picture: Picture;
  /** Every file that the render reads or writes. A step enters its own. */
  readonly files: FilePlan;
  /** Files that earlier steps name in a round's `images`. The step that will write them takes them out. */
  readonly unwritten: string[];
  /** A step that fails adds its error and passes the round on, so that later steps still save it. The render then fails. */
  readonly failures: unknown[];
  readonly scope: Scope;
  readonly warnings: Warnings;
  readonly signal?: AbortSignal;
}

/** What a step does for one picture. */
export interface Plan {
  readonly operator: MonoTypeOperatorFunction<Round>;
  /** Layers that the frames must have. */
  readonly needs?: readonly Aov[];
  /** Layers that the step reads from the state itself. */
  readonly records?: readonly Aov[];
  /** Runs once every step has planned its files, and gives earlier work to go on from, if there is any. */
  start?(world: World, job: Job): Promise<Start | undefined>;
}

/** A step that holds something for as long as its stream runs. Outside a `publish` list, it opens when subscribed to. */
export function opened<T>(open: (scope: Scope) => Promise<Step<T>>): Step<T> {
  return Object.assign(scopedOperator(open), { open });
}

export async function openSteps<T>(steps: readonly (Step<T> | undefined)[], scope: Scope): Promise<Step<T>[]> {
  const ready: Step<T>[] = [];
  for (const step of steps) if (step) ready.push((await step.open?.(scope)) ?? step);
  return ready;
}
