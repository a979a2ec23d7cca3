// The one way in which every output is written: through its links, with its old permissions, and whole or not at all.

import { createReadStream, createWriteStream, existsSync, openSync, statSync } from 'node:fs';
import { access, constants, mkdir, open, rename, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf, RenderError } from '../domain/errors.js';
import { type Target, targetOf } from './files/target.js';
import { sweepTemporaries, type Temporary, temporaryIn } from './files/temporary.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than this system allows',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is a file, not a folder',
  EEXIST: 'a part of its path is a file, not a folder',
  ENOENT: 'its folder is gone or takes no files',
  EPIPE: 'its reader has closed the pipe',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
};

/** Too many for a file system to keep beside the name, without a block of their own. */
const TRIAL_BYTES = 4096;
const MODES = { usual: 0o666, ownerOnly: 0o600, permissionBits: 0o777 } as const;

const codeOf = (thrown: unknown): string => (thrown as NodeJS.ErrnoException | undefined)?.code ?? '';
const causeOf = (thrown: unknown): string => CAUSES[codeOf(thrown)] ?? messageOf(thrown);

export function writeFailure(path: string, cause: unknown): RenderError {
  return new RenderError(`${path}: cannot be written: ${causeOf(cause)}`, { cause });
}

const RETRY_MS = 20;

/** Waits for a reader. A call that blocked one of Node's threads until then would keep the process from exiting. */
async function openPipe(path: string): Promise<Writable> {
  const { Socket } = await import('node:net');
  for (; ; await sleep(RETRY_MS)) {
    try {
      return new Socket({ fd: openSync(path, constants.O_WRONLY | constants.O_NONBLOCK), readable: false });
    } catch (thrown) {
      if (codeOf(thrown) !== 'ENXIO') throw thrown;
    }
  }
}

/** Writes to a pipe or a device. It appends, which leaves in place what a redirected output already holds. */
async function send(path: string, pieces: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> {
  const stream = statSync(path).isFIFO() ? await openPipe(path) : createWriteStream(path, { flags: 'a' });
  await pipeline(pieces, stream);
}

/** An empty file to fill, which then becomes the output. Discard it whether or not it was committed. */
export interface Draft extends Temporary {
  commit(): Promise<void>;
}

async function replace({ path, stats }: Target, draft: string): Promise<void> {
  const handle = await open(draft, 'r+');
  try {
    if (stats) {
      // Only root may give a file away, and others may choose only among their own groups.
      const [owner, group] = [Number(stats.uid), Number(stats.gid)];
      await handle
        .chown(owner, group)
        .catch(() => handle.chown(-1, group))
        .catch(() => {});
      // A file system without permissions, such as FAT, refuses this.
      await handle.chmod(Number(stats.mode) & MODES.permissionBits).catch(() => {});
    }
    await handle.sync();
  } finally {
    await handle.close();
  }
  await rename(draft, path);
}

/** For a writer that needs a file to seek in, as ffmpeg does. Missing folders are made. */
export async function draftOf(path: string): Promise<Draft> {
  const target = targetOf(path);
  // Beside the target, because a rename is atomic only within one file system.
  const folder = target.isStream ? tmpdir() : dirname(target.path);
  await mkdir(folder, { recursive: true });
  const temporary = temporaryIn(folder);
  // What replaces a private file must not be readable while it is written.
  await writeFile(temporary.path, '', { flag: 'wx', mode: target.stats ? MODES.ownerOnly : MODES.usual });
  const commit = (): Promise<void> =>
    target.isStream ? send(path, createReadStream(temporary.path)) : replace(target, temporary.path);
  return { ...temporary, commit };
}

/** Whenever the process dies, `path` holds either its old content or all of `data`. Missing folders are made. */
export async function writeAtomically(path: string, data: Uint8Array | Iterable<Uint8Array>): Promise<void> {
  try {
    if (targetOf(path).isStream) return await send(path, data instanceof Uint8Array ? [data] : data);
    const draft = await draftOf(path);
    await writeFile(draft.path, data).then(draft.commit).finally(draft.discard);
  } catch (thrown) {
    throw writeFailure(path, thrown);
  }
}

/**
 * Refuses a path that `writeAtomically` would fail on, before time is spent on rendering. It leaves nothing new, and
 * clears the folder of what killed writers have left.
 */
export async function checkWritable(path: string): Promise<void> {
  try {
    const target = targetOf(path);
    if (target.stats?.isDirectory() || /[\\/]$/.test(path)) throw new Error(CAUSES.EISDIR);
    if (target.isStream) return await access(path, constants.W_OK);
    let folder = dirname(target.path);
    while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
    await sweepTemporaries(folder);
    // Permissions say nothing of a full disk, nor of what a file server or a special file system will refuse.
    const trial = temporaryIn(folder);
    await writeFile(trial.path, new Uint8Array(TRIAL_BYTES), { flag: 'wx' }).finally(trial.discard);
  } catch (thrown) {
    throw new InputError({ file: path, message: `cannot be written: ${causeOf(thrown)}` });
  }
}
