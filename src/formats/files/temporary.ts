// A temporary file's name says who made it, so that a later run can remove what a killed one left.
import { createHash, randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { atExit } from './at-exit.js';
import { fateOf, thisProcess } from './owner.js';

const NAME = /^\.lumenflow-(?:([\da-f]{8})-(\d+)-(\d*)-)?[\da-f]{12}\.tmp$/;
/** For a file whose maker cannot be asked. A slow animation's video may go unwritten for days. */
const FORGOTTEN_MS = 7 * 86_400_000;

/** Short, and fit for a file's name whatever the host is called. */
function machineTag(): string {
  const { host, space } = thisProcess();
  return createHash('sha256').update(`${host} ${space}`).digest('hex').slice(0, 8);
}

export interface Temporary {
  /** Absolute. Nothing is there until the caller creates it. */
  readonly path: string;
  /** Removes the file, unless it has been renamed. If the process exits first, that does. */
  discard(): Promise<void>;
}

export function temporaryIn(folder: string): Temporary {
  const { pid, birth = '' } = thisProcess();
  const path = resolve(folder, `.lumenflow-${machineTag()}-${pid}-${birth}-${randomBytes(6).toString('hex')}.tmp`);
  const forget = atExit(() => rmSync(path, { force: true }));
  return { path, discard: () => rm(path, { force: true }).then(forget, forget) };
}

async function removeIfOrphan(path: string, [, machine, pid, birth]: RegExpExecArray): Promise<void> {
  const fate = machine === machineTag() ? fateOf({ ...thisProcess(), pid: Number(pid), birth }) : 'unknown';
  if (fate === 'dead' || (fate === 'unknown' && Date.now() - (await stat(path)).mtimeMs > FORGOTTEN_MS)) await rm(path);
}

/** Removes the temporary files of dead processes, as far as it may. */
export async function sweepTemporaries(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const parts = NAME.exec(name);
    if (parts) await removeIfOrphan(join(folder, name), parts).catch(() => {});
  }
}
