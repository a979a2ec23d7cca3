import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, type Warn } from '../../domain/errors.js';
import { thisProcess } from '../../formats/files/owner.js';
import { targetOf } from '../../formats/files/target.js';
import { checkWritable } from '../../formats/write-atomically.js';
import { secondsSince } from '../../runtime/clock.js';
import { claim, type Holder, type Release } from '../files/claim.js';
import type { FilePlan, Use } from '../files/file-plan.js';

/** Short, since a render that moves to a new machine has to wait this long. The holder has built its scene already. */
const SILENT_SECONDS = 15;
const POLL_MS = 200;
const LOCK: Use = { role: 'the checkpoint’s lock' };

/** Beside the file itself, so that two names of one checkpoint have one lock. */
const lockFileOf = (file: string): string => `${targetOf(file).path}.lock`;

export async function planCheckpointFile(file: string, plan: FilePlan, use: Use): Promise<void> {
  plan.writes(file, use);
  await checkWritable(file);
  if (targetOf(file).isStream) throw new InputError({ file, message: 'a checkpoint must be a regular file' });
  plan.writes(lockFileOf(file), LOCK);
}

function describe({ pid, host }: Holder): string {
  if (!(pid > 0)) return 'an unknown process';
  return host === thisProcess().host ? `process ${pid}` : `process ${pid} on ${host}`;
}

/**
 * Keeps a second render from writing the same checkpoint. A dead process's lock is taken over. One whose process
 * cannot be asked is watched until it is touched again or has been silent for long enough.
 */
export async function lockCheckpoint(file: string, warn: Warn, signal?: AbortSignal): Promise<Release> {
  const started = performance.now();
  const lock = lockFileOf(file);
  const pathOf = (rank: number): string => `${lock}${rank > 0 ? `-${rank}` : ''}`;
  const isStale = (touched: number): boolean =>
    Math.max((Date.now() - touched) / 1000, secondsSince(started)) > SILENT_SECONDS;
  for (let earlier: Holder | undefined; ; await sleep(POLL_MS)) {
    signal?.throwIfAborted();
    const outcome = await claim(file, { pathOf, isStale });
    if (typeof outcome === 'function') return outcome;
    const who = describe(outcome);
    if (outcome.fate === 'alive' || (earlier && earlier.touched !== outcome.touched)) {
      const message = `another render (${who}) is using this checkpoint; stop it or choose another file`;
      throw new InputError({ file, message });
    }
    // A lock that names nobody is most often one that is just being written.
    if (!earlier && outcome.pid > 0)
      warn({ file, message: `is locked by ${who}; waiting up to ${SILENT_SECONDS} s to see whether that still runs` });
    earlier = outcome;
  }
}
