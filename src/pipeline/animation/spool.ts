import { readdir, readFile, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../domain/errors.js';
import { sweepTemporaries } from '../../formats/files/temporary.js';
import { writeAtomically } from '../../formats/write-atomically.js';
import { type ArrayDigests, differences, digest, type Fingerprint, fingerprintOf } from '../checkpoint/fingerprint.js';
import type { AnimateOptions } from './options.js';
import type { Timeline } from './timeline.js';

const SETTINGS = 'animation.json';
const FRAME = /^frame-\d+\.png$/;

function fingerprintOfAll(
  { opening, fps, count }: Timeline,
  options: AnimateOptions,
  known: ArrayDigests,
): Fingerprint {
  const { camera, film, sampler, integrator, animation, stop, tonemap } = opening.scene;
  const { orbit, freshNoise, exposure, post } = options;
  return {
    ...(camera && fingerprintOf(opening, { camera, film, sampler, integrator, guides: false }, known)),
    'its motion': digest([animation, fps, orbit ? (count ?? options.frames) : 0]),
    'its samples': digest([stop, Boolean(freshNoise)]),
    'its post-processing': digest([exposure, post ?? [], tonemap]),
  };
}

/** A video cannot be carried on, so until it is whole its frames are also kept in a folder, as PNG files. */
export class Spool {
  constructor(private readonly folder: string) {}

  fileOf(index: number): string {
    return join(this.folder, `frame-${String(index).padStart(6, '0')}.png`);
  }

  /** Refuses to resume from the frames of another animation. */
  async open(timeline: Timeline, options: AnimateOptions, known: ArrayDigests): Promise<void> {
    const file = join(this.folder, SETTINGS);
    const fingerprint = fingerprintOfAll(timeline, options, known);
    const earlier = await readFile(file, 'utf8')
      .then((text): Fingerprint | null => JSON.parse(text))
      .catch(() => null);
    if (options.resume && earlier) {
      const changed = differences(fingerprint, earlier);
      if (changed.length === 0) return;
      const message = `holds frames of another animation: it differs in ${changed.join(', ')}. Undo that, or do not resume`;
      throw new InputError({ file: this.folder, message });
    }
    await this.remove();
    await writeAtomically(file, Buffer.from(JSON.stringify(fingerprint)));
  }

  /** Without a frame there is nothing to resume from. */
  async removeIfEmpty(): Promise<void> {
    const names = await readdir(this.folder).catch(() => []);
    if (!names.some((name) => FRAME.test(name))) await this.remove();
  }

  /** Leaves alone whatever else the folder holds. */
  async remove(): Promise<void> {
    const names = await readdir(this.folder).catch(() => []);
    for (const name of names) if (name === SETTINGS || FRAME.test(name)) await rm(join(this.folder, name));
    await sweepTemporaries(this.folder);
    await rmdir(this.folder).catch(() => {});
  }
}
