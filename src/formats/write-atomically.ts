import { access, constants, mkdir, open, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError, messageOf, RenderError } from '../domain/errors.js';
import { sweepTemporaries, temporaryIn } from './files/temporary.js';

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

const codeOf = (thrown: unknown): string => (thrown as NodeJS.ErrnoException | undefined)?.code ?? '';
const causeOf = (thrown: unknown): string => CAUSES[codeOf(thrown)] ?? messageOf(thrown);

export function writeFailure(path: string, cause: unknown): RenderError {
  return new RenderError(`${path}: cannot be written: ${causeOf(cause)}`, { cause });
}

async function statIfPresent(path: string): Promise<Awaited<ReturnType<typeof stat>> | undefined> {
  try {
    return await stat(path);
  } catch (thrown) {
    if (codeOf(thrown) === 'ENOENT') return undefined;
    throw thrown;
  }
}

async function replace(path: string, data: Uint8Array | Iterable<Uint8Array>): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  // Beside the target, because a rename is atomic only within one file system.
  const temporary = temporaryIn(dirname(path));
  try {
    const handle = await open(temporary.path, 'wx');
    try {
      await writeFile(handle, data);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(temporary.path, path);
  } finally {
    await temporary.discard();
  }
}

/** Whenever the process dies, `path` holds either its old content or all of `data`. Missing folders are made. */
export async function writeAtomically(path: string, data: Uint8Array | Iterable<Uint8Array>): Promise<void> {
  try {
    const existing = await statIfPresent(path);
    // A rename would put a plain file in the place of a pipe, a device or a symbolic link.
    if (existing && !existing.isFile()) await writeFile(path, data);
    else await replace(existing ? await realpath(path) : path, data);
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
    const existing = await statIfPresent(path);
    if (existing?.isDirectory() || /[\\/]$/.test(path)) throw new Error(CAUSES.EISDIR);
    if (existing && !existing.isFile()) return await access(path, constants.W_OK);
    let folder = dirname(existing ? await realpath(path) : resolve(path));
    while (!(await statIfPresent(folder)) && dirname(folder) !== folder) folder = dirname(folder);
    await sweepTemporaries(folder);
    // Permissions say nothing of a full disk, nor of what a file server or a special file system will refuse.
    const trial = temporaryIn(folder);
    await writeFile(trial.path, new Uint8Array(TRIAL_BYTES), { flag: 'wx' }).finally(trial.discard);
  } catch (thrown) {
    throw new InputError({ file: path, message: `cannot be written: ${causeOf(thrown)}` });
  }
}
