import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../domain/errors.js';

/** Those of this process. A lock file with our own number that is not here is from a dead process that had it too. */
const held = new Set<string>();

/** A killed process that its parent has not yet collected still answers to signals. */
async function isZombie(pid: number): Promise<boolean> {
  return /\) Z /.test(await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => ''));
}

export async function isAlive(pid: number): Promise<boolean> {
  try {
    process.kill(pid, 0);
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code === 'EPERM';
  }
  return !(await isZombie(pid));
}

/** The living process of this machine that a lock names, if any. */
async function holderOf(lock: string): Promise<number | undefined> {
  const [pid, host] = (await readFile(lock, 'utf8').catch(() => '')).trim().split(' ');
  if (host !== hostname() || !(Number(pid) > 0)) return undefined;
  return (Number(pid) === process.pid ? held.has(lock) : await isAlive(Number(pid))) ? Number(pid) : undefined;
}

/** Keeps a second render from writing the same checkpoint. A dead process's lock is taken over. Returns the release. */
export async function lockCheckpoint(file: string): Promise<() => Promise<void>> {
  const lock = resolve(`${file}.lock`);
  await mkdir(dirname(lock), { recursive: true });
  for (;;) {
    try {
      await writeFile(lock, `${process.pid} ${hostname()}\n`, { flag: 'wx' });
      break;
    } catch (thrown) {
      if ((thrown as NodeJS.ErrnoException).code !== 'EEXIST') throw thrown;
    }
    const holder = await holderOf(lock);
    if (holder !== undefined) {
      throw new InputError({
        file,
        message: `another render (process ${holder}) is using this checkpoint; stop it or choose another file`,
      });
    }
    await rm(lock, { force: true });
  }
  held.add(lock);
  return async () => {
    await rm(lock, { force: true });
    held.delete(lock);
  };
}
