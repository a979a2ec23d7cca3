import { basename, dirname, join } from 'node:path';
import { claim, type Release } from '../pipeline/files/claim.js';

/** Allows for a long build, during which no timer runs, and for clocks that differ. */
const STALE_MS = 120_000;

/** Claims the right to make a frame's file, and gives the release; undefined if a living process has it. */
export async function claimFile(file: string): Promise<Release | undefined> {
  const outcome = await claim(file, {
    pathOf: (rank) => join(dirname(file), `.${basename(file)}.claim-${rank}`),
    isStale: (touched) => Date.now() - touched > STALE_MS,
  });
  return typeof outcome === 'function' ? outcome : undefined;
}
