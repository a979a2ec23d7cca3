import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../domain/errors.js';
import { once } from '../../domain/once.js';
import { isCandidate } from '../../domain/scene/integrator.js';
import { resolveAuto } from '../../domain/scene/switch-integrator.js';
import { needsNames } from '../../domain/surface-layers.js';
import type { Job } from '../../domain/work.js';
import { targetOf } from '../../formats/files/target.js';
import type { World } from '../../stages/build-bvh/build-bvh.js';
import {
  type ArrayDigests,
  digestAssets,
  type Fingerprint,
  fingerprintOf,
  precisionOf,
} from '../checkpoint/fingerprint.js';
import { lockCheckpoint, planCheckpointFile } from '../checkpoint/lock.js';
import { checkpointToResume, writeCheckpoint } from '../checkpoint/store.js';
import { wouldReplace } from '../files/completion.js';
import { surfacesOf } from '../job.js';
import type { RenderOptions } from '../options.js';
import { planned } from '../publisher.js';
import type { Round } from '../round.js';
import type { Start } from '../round-loop.js';
import { type Budget, sink } from '../sink.js';
import { opened, type Step } from '../step.js';

/** With the images' share, writing files takes under 5% of a render's time. */
const BUDGET: Budget = { share: 0.025, firstCost: 0 };

/** The settings of `checkpoint`. */
export interface CheckpointOptions extends Pick<RenderOptions, 'resume' | 'restart' | 'onResume'> {
  /** The digests of meshes and images that earlier renders have taken, such as an animation's other frames. */
  readonly digests?: ArrayDigests;
}

export function checkResumeOptions({ resume, restart }: CheckpointOptions): void {
  if (resume && restart) {
    throw new InputError({ field: 'restart', message: 'starts over, and resume goes on; give only one of them' });
  }
}

/** Layers of the new samples alone would not add up to the picture. */
function lackingLayersError(file: string, lacking: readonly string[]): InputError {
  const cause = `the checkpoint was rendered without the layers ${lacking.join(', ')}, which must hold every sample`;
  return new InputError({ file, message: `${cause}. Leave them out, or add --restart to render it again with them` });
}

/**
 * It goes on with the checkpoint's layers too. Those of the first surface are found anew if there are more, and also
 * if they hold IDs, since a fingerprint leaves out which object a shape belongs to.
 */
function resumed(world: World, wanted: Job, { job, state, rounds }: Start): Start {
  const aovs = [wanted, job].flatMap(({ surfaces }) => surfaces?.aovs ?? []);
  const both = {
    ...wanted,
    features: wanted.features || job.features,
    lightLayers: job.lightLayers,
    ...surfacesOf(world, aovs),
  };
  const { surfaces: _, ...sums } = state;
  const isCurrent = !needsNames(aovs) && isDeepStrictEqual(both.surfaces, job.surfaces);
  return { job: both, state: isCurrent ? state : sums, rounds };
}

/** Saves the state as rounds end. If the file holds this render already, the render goes on from it; another is refused. */
export function checkpoint(name: string, options: CheckpointOptions = {}): Step {
  const { resume, restart, onResume } = options;
  return opened(async () => {
    checkResumeOptions(options);
    const { digests = new WeakMap() } = options;
    return planned(async (context) => {
      const { picture, files, scope, warnings, signal } = context;
      const file = picture.callerFile(name);
      await planCheckpointFile(file, files, { role: 'the checkpoint' });
      const fingerprints = new Map<string, Fingerprint>();
      const fingerprintFor = (world: World, job: Job): Fingerprint =>
        once(fingerprints, job.integrator.type, () => ({
          ...fingerprintOf(world.loaded, job, digests, world),
          ...precisionOf(world, job),
        }));

      async function start(world: World, job: Job): Promise<Start | undefined> {
        scope.defer(await lockCheckpoint(file, warnings.warn, signal));
        await digestAssets(world.loaded, digests, signal);
        // Under `auto` the render goes on with the checkpoint's integrator, if that is one which it could have chosen.
        const jobAfter = ({ integrator: { type } }: Job): Job =>
          isCandidate(type) ? { ...job, integrator: resolveAuto(picture.scene.integrator, type) } : job;
        // An empty file, such as `mktemp` makes, holds no work. A caller who asks to resume expects some, and gets an error.
        const size = targetOf(file).stats?.size;
        const mayHoldWork = !restart && size !== undefined && (size > 0 || resume);
        const earlier = mayHoldWork
          ? await checkpointToResume(file, (stored) => fingerprintFor(world, jobAfter(stored)), warnings.warn)
          : undefined;
        if (earlier || resume) onResume?.(file, earlier?.state.passes ?? 0);
        if (!earlier) return undefined;
        const lacking = (job.lightLayers ?? []).filter((name) => !earlier.job.lightLayers?.includes(name));
        if (lacking.length > 0) {
          if (earlier.state.passes === 0) return undefined;
          throw lackingLayersError(file, lacking);
        }
        if (job.features && !earlier.job.features) {
          warnings.warn({ file, message: 'has no albedo, normal or depth; they will come from the new samples alone' });
        }
        return resumed(world, jobAfter(earlier.job), earlier);
      }

      async function save(round: Round): Promise<Round> {
        const { world, job, state, stats } = round;
        const fingerprint = fingerprintFor(world, job);
        const { tonemap, exposure } = picture.scene;
        if (state.passes > 0 || !wouldReplace(file))
          await writeCheckpoint(file, { fingerprint, job, tonemap, exposure, rounds: stats.rounds, state });
        return round;
      }

      return { start, operator: sink(context, BUDGET, save) };
    });
  });
}
