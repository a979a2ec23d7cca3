import { rmSync } from 'node:fs';
import { lstat, mkdir, readFile, rm, utimes, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { atExit } from '../../formats/files/at-exit.js';
import { fateOf, type Owner, thisProcess } from '../../formats/files/owner.js';
import { writeFailure } from '../../formats/write-atomically.js';

/** A holder touches its claim this often, which is all that another machine can see of it. */
const HEARTBEAT_MS = 2000;

export type Release = () => Promise<void>;

/** Who has a claim. */
export interface Holder extends Owner {
  readonly fate: ReturnType<typeof fateOf>;
  /** When it last touched the claim, in milliseconds since 1970. */
  readonly touched: number;
}

interface ClaimRules {
  /** The claim's file, for each rank from 0. */
  pathOf(rank: number): string;
  /** Whether to give up on a holder whose fate is unknown. */
  isStale(touched: number): boolean;
}

async function holderOf(path: string): Promise<Holder | undefined> {
  const found = await lstat(path).catch(() => undefined);
  if (!found) return undefined;
  const [pid, host = '', mark = ''] = (await readFile(path, 'utf8').catch(() => '')).trim().split(' ');
  const [, space, birth] = /^(\d*):(\d*)$/.exec(mark) ?? [];
  const owner = { pid: Number(pid), host, space, birth };
  return { ...owner, fate: fateOf(owner), touched: found.mtimeMs };
}

async function create(path: string): Promise<boolean> {
  const { pid, host, space = '', birth = '' } = thisProcess();
  try {
    await writeFile(path, `${pid} ${host} ${space}:${birth}\n`, { flag: 'wx' });
    return true;
  } catch (thrown) {
    const { code, syscall } = thrown as NodeJS.ErrnoException;
    if (code === 'EEXIST') return false;
    // A full disk lets the file be made, and then not written.
    if (syscall !== 'open') await rm(path, { force: true });
    throw thrown;
  }
}

function hold(own: string, outranked: readonly string[]): Release {
  const paths = [...outranked, own];
  const touch = (): void => void utimes(own, new Date(), new Date()).catch(() => {});
  const heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
  const remove = (): void => {
    for (const path of paths.splice(0)) rmSync(path, { force: true });
  };
  const forget = atExit(remove);
  return async () => {
    clearInterval(heartbeat);
    forget();
    remove();
  };
}

async function contend({ pathOf, isStale }: ClaimRules): Promise<Release | Holder> {
  const abandoned = new Map<string, Holder>();
  for (;;) {
    const path = resolve(pathOf(abandoned.size));
    if (await create(path)) {
      // Had another process outranked and then removed them meanwhile, a third could now hold a lower rank.
      const unchanged = [...abandoned].map(
        async ([lower, { touched }]) => (await holderOf(lower))?.touched === touched,
      );
      if ((await Promise.all(unchanged)).every(Boolean)) return hold(path, [...abandoned.keys()]);
      await rm(path, { force: true });
      abandoned.clear();
      continue;
    }
    const holder = await holderOf(path);
    if (!holder) abandoned.clear();
    else if (holder.fate === 'dead' || (holder.fate === 'unknown' && isStale(holder.touched)))
      abandoned.set(path, holder);
    else return holder;
  }
}

/**
 * Claims the right to write `file`. Gives the release, or else the process that has it.
 *
 * An abandoned claim is not replaced, which two processes could both do. It is outranked by a claim with the next
 * number, which only one can create.
 */
export async function claim(file: string, rules: ClaimRules): Promise<Release | Holder> {
  try {
    await mkdir(dirname(rules.pathOf(0)), { recursive: true });
    return await contend(rules);
  } catch (thrown) {
    throw writeFailure(file, thrown);
  }
}
