// Pictures from what earlier renders stored.
import { open } from 'node:fs/promises';
import { InputError, type Warn } from '../domain/errors.js';
import { AOV_CHANNELS, type Aov, type Frame } from '../domain/frame.js';
import type { ToneCurve } from '../domain/scene/post.js';
import type { Scene } from '../domain/scene/scene.js';
import { mergeFrames } from '../stages/merge-frames.js';
import { postProcess, resolvePost } from '../stages/post/post-process.js';
import { reconstruct } from '../stages/reconstruct.js';
import { differences, SEED } from './checkpoint/fingerprint.js';
import { type Checkpoint, isCheckpoint } from './checkpoint/format.js';
import { readCheckpoint } from './checkpoint/store.js';
import type { OutputOptions } from './options.js';
import { checkImageFile, readImage, withoutAovs, writeEach, writeImage } from './sinks/images.js';
import { callerSteps, exposedFor } from './sinks/outputs.js';

/** Options of `post` and `merge`. */
export interface StoredOptions extends OutputOptions {
  /** Hears each warning as it arises. Without it they are dropped. */
  readonly onWarning?: Warn;
}

const ALL_AOVS = Object.keys(AOV_CHANNELS) as Aov[];

interface Stored {
  readonly frame: Frame;
  /** Those of its layers that belong in the outputs. */
  readonly aovs: readonly Aov[];
  readonly tonemap?: ToneCurve;
  readonly exposure?: Scene['exposure'];
}

async function startsAsCheckpoint(file: string): Promise<boolean> {
  // The image reader explains a file that cannot be opened.
  const handle = await open(file).catch(() => undefined);
  const start = await handle?.read(Buffer.alloc(64)).catch(() => undefined);
  await handle?.close();
  return start !== undefined && isCheckpoint(start.buffer);
}

function checkMergeable(files: readonly string[], checkpoints: readonly Checkpoint[]): void {
  for (const [index, { fingerprint, state }] of checkpoints.entries()) {
    const refuse = (message: string): InputError => new InputError({ file: files[index], message });
    if (state.passes === 0) throw refuse('holds no finished pass');
    const changed = differences(checkpoints[0].fingerprint, fingerprint).filter((name) => name !== SEED);
    if (changed.length > 0) throw refuse(`is of another render than ${files[0]}: it differs in ${changed.join(', ')}`);
    const twin = checkpoints.findIndex((other) => other.fingerprint[SEED] === fingerprint[SEED]);
    if (twin < index) throw refuse(`holds the same samples as ${files[twin]}; render each part with its own seed`);
  }
}

async function fromCheckpoints(files: readonly string[]): Promise<Stored> {
  const checkpoints: Checkpoint[] = [];
  for (const file of files) checkpoints.push(await readCheckpoint(file));
  checkMergeable(files, checkpoints);
  const estimates = checkpoints.map(({ job, state }) => ({
    frame: reconstruct(job, state, ALL_AOVS),
    passes: state.passes,
  }));
  const [{ job, tonemap, exposure }] = checkpoints;
  const frame = estimates.length === 1 ? estimates[0].frame : mergeFrames(estimates);
  return { frame, aovs: job.film.aovs, tonemap, exposure };
}

async function finish(load: () => Promise<Stored>, options: StoredOptions): Promise<Frame> {
  const { outputs = [], half, threads, onWarning: warn = () => {} } = options;
  for (const file of outputs) await checkImageFile(file);
  const { frame, aovs, tonemap, exposure } = await load();
  const save = (file: string, image: Frame, curve = tonemap): Promise<void> =>
    writeImage(file, withoutAovs(image, aovs), { tonemap: curve, half });
  const chain = await resolvePost(callerSteps(options), { save, checkSave: checkImageFile, warn, threads });
  const result = await postProcess(frame, chain);
  const scale = options.exposure === undefined ? exposure : undefined;
  await writeEach(outputs, (file) => save(file, exposedFor(file, result, scale)));
  return result;
}

/** Post-processes a checkpoint or an image, without rendering again. */
export function post(file: string, options: StoredOptions = {}): Promise<Frame> {
  const load = async (): Promise<Stored> =>
    (await startsAsCheckpoint(file)) ? fromCheckpoints([file]) : { frame: await readImage(file), aovs: ALL_AOVS };
  return finish(load, options);
}

/** Combines checkpoints of one scene that were made with different seeds, weighting each by its samples. */
export async function merge(files: readonly string[], options: StoredOptions = {}): Promise<Frame> {
  if (files.length === 0) throw new InputError({ message: 'there is no checkpoint to merge' });
  return finish(() => fromCheckpoints(files), options);
}
