import { readFile, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../domain/errors.js';
import { sweepTemporaries } from '../formats/files/temporary.js';
import { type ArrayDigests, digest, type Fingerprint, fingerprintOf } from '../pipeline/checkpoint/fingerprint.js';
import { frameCheck } from './frame-check.js';
import { indicesOnDisk, numbered } from './numbered.js';
import type { AnimateOptions } from './options.js';
import type { Timeline } from './timeline.js';

/** Version 0.1.0 stored one record for the whole folder, under this name, and none in the frames. */
const OLD_RECORD = 'animation.json';

function oldRecordOf({ firstScene, fps, count }: Timeline, options: AnimateOptions, known: ArrayDigests): Fingerprint {
  const { camera, film, sampler, integrator, animation, stop, tonemap } = firstScene.scene;
  const { orbit, freshNoise, exposure, post } = options;
  return {
    ...(camera && fingerprintOf(firstScene, { camera, film, sampler, integrator, features: false }, known)),
    'its motion': digest([animation, fps, orbit ? (count ?? options.frames) : 0]),
    'its samples': digest([stop, Boolean(freshNoise)]),
    'its post-processing': digest([exposure, post ?? [], tonemap]),
  };
}

/** A video cannot be resumed, so until it is whole its frames are also kept in a folder, as PNG files. */
export class Spool {
  readonly pattern: string;
  /** Whether the folder has a record of version 0.1.0 that fits this animation. */
  hasOldRecord = false;

  constructor(private readonly folder: string) {
    this.pattern = join(folder, 'frame-%06d.png');
  }

  async checkOldRecord(timeline: Timeline, options: AnimateOptions, known: ArrayDigests): Promise<void> {
    const earlier = await readFile(join(this.folder, OLD_RECORD), 'utf8')
      .then((text): Fingerprint | null => JSON.parse(text))
      .catch(() => null);
    if (!earlier || indicesOnDisk(this.pattern).length === 0) return;
    const mismatchOf = frameCheck('a folder of frames of another animation');
    const mismatch = mismatchOf(earlier, oldRecordOf(timeline, options, known), timeline.firstScene);
    this.hasOldRecord = !mismatch;
    if (!mismatch) return;
    const advice = mismatch.isOutdated ? 'To go on, add --restart' : 'Undo that, or add --restart';
    throw new InputError({ file: this.folder, message: `${mismatch.cause}. ${advice}` });
  }

  dropOldRecord(): Promise<void> {
    return rm(join(this.folder, OLD_RECORD), { force: true });
  }

  /** Removes the frames that a finished video holds, and the folder if it has nothing else. */
  async clear(isInVideo: (index: number) => boolean): Promise<void> {
    for (const index of indicesOnDisk(this.pattern).filter(isInVideo)) await rm(numbered(this.pattern, index));
    if (indicesOnDisk(this.pattern).length === 0) await this.dropOldRecord();
    await sweepTemporaries(this.folder);
    await rmdir(this.folder).catch(() => {});
  }
}
