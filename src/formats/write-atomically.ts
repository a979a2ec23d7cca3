import { randomBytes } from 'node:crypto';
import { access, constants, mkdir, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { InputError, messageOf, RenderError } from '../domain/errors.js';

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
  ENAMETOOLONG: 'the name is too long',
};

const codeOf = (thrown: unknown): string => (thrown as NodeJS.ErrnoException | undefined)?.code ?? '';
const causeOf = (thrown: unknown): string => CAUSES[codeOf(thrown)] ?? messageOf(thrown);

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
  const temporary = join(dirname(path), `.lumenflow-${randomBytes(6).toString('hex')}.tmp`);
  const handle = await open(temporary, 'wx');
  try {
    try {
      await writeFile(handle, data);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(temporary, path);
  } catch (thrown) {
    await rm(temporary, { force: true });
    throw thrown;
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
    throw new RenderError(`${path}: cannot be written: ${causeOf(thrown)}`, { cause: thrown });
  }
}

/** Refuses a path that `writeAtomically` would fail on, before time is spent on rendering. Creates nothing. */
export async function checkWritable(path: string): Promise<void> {
  try {
    const existing = await statIfPresent(path);
    if (existing?.isDirectory() || /[\\/]$/.test(path)) throw new Error(CAUSES.EISDIR);
    if (existing && !existing.isFile()) return await access(path, constants.W_OK);
    let folder = dirname(existing ? await realpath(path) : resolve(path));
    while (!(await statIfPresent(folder)) && dirname(folder) !== folder) folder = dirname(folder);
    await access(folder, constants.W_OK | constants.X_OK);
  } catch (thrown) {
    throw new InputError({ file: path, message: `cannot be written: ${causeOf(thrown)}` });
  }
}
