import { InputError } from '../../domain/errors.js';
import { EMPTY_STATE, type Job } from '../../domain/work.js';
import { targetOf } from '../../formats/files/target.js';
import { checkWritable } from '../../formats/write-atomically.js';
import type { World } from '../../stages/build-bvh/build-bvh.js';
import { wouldReplace } from '../files/completion.js';
import type { FilePlan, Use } from '../files/file-plan.js';
import type { RenderOptions } from '../options.js';
import type { Standing } from '../rounds.js';
import type { Session } from '../session.js';
import type { Picture } from '../settings/pictures.js';
import { fingerprintOf, precisionOf } from './fingerprint.js';
import { lockCheckpoint, lockFileOf } from './lock.js';
import { checkpointToResume, writeCheckpoint } from './store.js';

const LOCK: Use = { role: 'the checkpoint’s lock' };

/** Where a picture starts, and how its state is saved. */
export interface CheckpointPlan {
  readonly job: Job;
  readonly start: Pick<Standing, 'state' | 'rounds'>;
  readonly save?: (standing: Standing) => Promise<void>;
}

export function checkResumeOptions({ resume, restart }: RenderOptions): void {
  if (resume && restart) {
    throw new InputError({ field: 'restart', message: 'starts over, and resume goes on; give only one of them' });
  }
}

export async function planCheckpointFile(file: string, plan: FilePlan, use: Use): Promise<void> {
  plan.writes(file, use);
  await checkWritable(file);
  if (targetOf(file).isStream) throw new InputError({ file, message: 'a checkpoint must be a regular file' });
  plan.writes(lockFileOf(file), LOCK);
}

/** Takes the checkpoint's lock, and goes on from what the file holds unless the caller asks to start over. */
export async function planCheckpoint(
  session: Session,
  world: World,
  picture: Picture,
  wanted: Job,
): Promise<CheckpointPlan> {
  const { options, warn } = session;
  const fresh = { state: EMPTY_STATE, rounds: 0 };
  if (options.checkpoint === undefined) {
    if (options.resume) throw new InputError({ field: 'resume', message: 'needs a checkpoint file to go on from' });
    return { job: wanted, start: fresh };
  }
  const file = picture.callerFile(options.checkpoint);
  session.onClose(await lockCheckpoint(file, warn, options.signal));
  const fingerprint = { ...fingerprintOf(world.loaded, wanted, session.digests), ...precisionOf(world, wanted) };
  // An empty file, such as `mktemp` makes, holds no work. Whoever asks to resume expects some, and is told.
  const size = targetOf(file).stats?.size;
  const goesOn = !options.restart && size !== undefined && (size > 0 || options.resume);
  const earlier = goesOn ? await checkpointToResume(file, fingerprint, warn) : undefined;
  if (earlier || options.resume) options.onResume?.(file, earlier?.state.passes ?? 0);
  const job = { ...wanted, guides: wanted.guides || (earlier?.job.guides ?? false) };
  if (earlier && job.guides && !earlier.job.guides) {
    warn({ file, message: 'has no albedo, normal or depth; they will come from the new samples alone' });
  }
  const { tonemap, exposure } = picture.scene;
  const save = async ({ state, rounds }: Standing): Promise<void> => {
    if (state.passes > 0 || !wouldReplace(file))
      await writeCheckpoint(file, { fingerprint, job, tonemap, exposure, rounds, state });
  };
  return { job, start: earlier ? { state: earlier.state, rounds: earlier.rounds } : fresh, save };
}
