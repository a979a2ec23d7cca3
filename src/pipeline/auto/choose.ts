// Runs the pilot of `auto` on this machine's threads.
import { once } from '../../domain/once.js';
import type { CandidateName } from '../../domain/scene/integrator.js';
import type { Scene } from '../../domain/scene/scene.js';
import { resolveAuto } from '../../domain/scene/switch-integrator.js';
import type { Workers } from '../../executors/executor.js';
import { localPool } from '../../executors/pool.js';
import type { World } from '../../stages/build-bvh/build-bvh.js';
import { worldFor } from '../../stages/build-bvh/world-for.js';
import { provisionalJob } from '../job.js';
import { anySignal } from '../scope.js';
import { candidatesFor, pilotJob } from './candidates.js';
import { choiceOf, type IntegratorChoice } from './choice.js';
import { Pilot } from './pilot.js';
import { Trial } from './trial.js';

/** The settings of `chooseIntegrator`. Only `until` can change the choice. */
export interface ChoiceOptions {
  /** Open workers to run the pilot on. Those of a farm are not used, as its batches are too slow to start. */
  readonly workers?: Workers;
  /** Without such workers, how many threads to start for it. */
  readonly threads?: number;
  /** Ends the pilot, and the signal's reason is thrown. */
  readonly signal?: AbortSignal;
  /** Ends the pilot without an error, and the best so far is chosen. */
  readonly until?: AbortSignal;
  /** Hears the choice, and why it was made. */
  readonly onIntegrator?: (choice: IntegratorChoice) => void;
}

async function runPilot(world: World, scene: Scene, options: ChoiceOptions): Promise<IntegratorChoice> {
  const job = provisionalJob(world, scene);
  const candidates = candidatesFor(scene, job);
  if (candidates.length === 1) return choiceOf(candidates[0], 'no other renders all that the scene asks for');
  const workers = options.workers && !options.workers.batchSeconds ? options.workers : localPool(options.threads);
  const signal = anySignal(options.signal, options.until);
  const trials = new Map<CandidateName, Promise<Trial>>();
  const open = (type: CandidateName): Promise<Trial> =>
    Trial.open(type, pilotJob(type, scene, job), world.triangles, (small) =>
      workers.executorFor(worldFor(world, job), small),
    );
  const pilot = new Pilot(candidates, async (type, budget) =>
    (await once(trials, type, () => open(type))).measure(budget, signal),
  );
  try {
    return await pilot.run();
  } catch (error) {
    options.signal?.throwIfAborted();
    if (!signal.aborted || error !== signal.reason) throw error;
    return choiceOf(pilot.leader(), 'no other had done better when the time for the pilot render ran out');
  } finally {
    if (workers !== options.workers) await workers.close();
  }
}

export const withChoice = (scene: Scene, type: CandidateName): Scene => ({
  ...scene,
  integrator: resolveAuto(scene.integrator, type),
});

/** The scene with the integrator that a pilot render chooses in the place of `auto`. Any other scene is returned as it is. */
export async function chooseIntegrator(
  world: World,
  scene: Scene = world.loaded.scene,
  options: ChoiceOptions = {},
): Promise<Scene> {
  if (scene.integrator.type !== 'auto') return scene;
  const choice = await runPilot(world, scene, options);
  options.onIntegrator?.(choice);
  return withChoice(scene, choice.integrator);
}

/** Chooses by the first world and keeps that choice, as a change would flicker, for each later one that it can render. */
export function seriesChooser(options: ChoiceOptions): (world: World) => Promise<Scene> {
  let kept: CandidateName | undefined;
  return async (world) => {
    const { scene } = world.loaded;
    const candidates = candidatesFor(scene, provisionalJob(world));
    if (kept && candidates.includes(kept)) return withChoice(scene, kept);
    const choice = kept
      ? choiceOf(candidates[0], `${kept} does not render all that this scene of the series asks for`)
      : await runPilot(world, scene, options);
    kept ??= choice.integrator;
    options.onIntegrator?.(choice);
    return withChoice(scene, choice.integrator);
  };
}
