import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { isAlive } from '../checkpoint/lock.js';

/** A holder touches its claim this often, which is all that another machine can see of it. */
const HEARTBEAT_MS = 5000;
/** Allows for a long build, during which no timer runs, and for clocks that differ. */
const STALE_MS = 120_000;
/** Tells this process from a dead one that had its number. */
const SELF = randomUUID();

async function isAbandoned(claim: string): Promise<boolean> {
  const found = await Promise.all([readFile(claim, 'utf8'), stat(claim)]).catch(() => undefined);
  if (!found) return false;
  const [pid, host, token] = found[0].trim().split(' ');
  if (Date.now() - found[1].mtimeMs > STALE_MS) return true;
  if (host !== hostname()) return false;
  return Number(pid) === process.pid ? token !== SELF : !(await isAlive(Number(pid)));
}

async function create(claim: string): Promise<boolean> {
  try {
    await writeFile(claim, `${process.pid} ${hostname()} ${SELF}\n`, { flag: 'wx' });
    return true;
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw thrown;
  }
}

/**
 * Claims the right to make `file`, and gives the release; undefined if a living process has it.
 *
 * An abandoned claim is not replaced, which two processes could both do. It is outranked by a claim with the next
 * number, which only one can create.
 */
export async function claimFile(file: string): Promise<(() => Promise<void>) | undefined> {
  await mkdir(dirname(file), { recursive: true });
  const claims: string[] = [];
  for (;;) {
    const claim = join(dirname(file), `.${basename(file)}.claim-${claims.length}`);
    claims.push(claim);
    if (await create(claim)) {
      const touch = (): void => void utimes(claim, new Date(), new Date()).catch(() => {});
      const heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
      return async () => {
        clearInterval(heartbeat);
        for (const each of claims) await rm(each, { force: true });
      };
    }
    if (!(await isAbandoned(claim))) return undefined;
  }
}
