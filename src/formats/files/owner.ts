// The process that made a lock or a temporary file, and whether it still runs.
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

export interface Owner {
  readonly pid: number;
  readonly host: string;
  /** Where the system tells: the namespace in which `pid` counts, which differs between containers. */
  readonly space?: string;
  /** Where the system tells: when it started, which sets it apart from a later process with its number. */
  readonly birth?: string;
}

function unlessMissing(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Fields 3 and 22 of proc_pid_stat(5). The name before them may hold spaces and brackets. */
function statusOf(pid: number): { readonly state?: string; readonly birth?: string } {
  const line = unlessMissing(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = line?.slice(line.lastIndexOf(') ') + 2).split(' ');
  return { state: fields?.[0], birth: fields?.[19] };
}

let self: Owner | undefined;

export function thisProcess(): Owner {
  self ??= {
    pid: process.pid,
    host: hostname(),
    space: unlessMissing(() => readlinkSync('/proc/self/ns/pid'))?.replace(/\D/g, ''),
    birth: statusOf(process.pid).birth,
  };
  return self;
}

/** Unknown for a process of another machine, and for a number that may have passed to another process. */
export function fateOf({ pid, host, space, birth }: Owner): 'alive' | 'dead' | 'unknown' {
  const here = thisProcess();
  if (!(pid > 0) || host !== here.host || (space && space !== here.space)) return 'unknown';
  try {
    process.kill(pid, 0);
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== 'EPERM') return 'dead';
  }
  const found = statusOf(pid);
  // A killed process that its parent has not yet collected still answers to signals.
  if (found.state === 'Z') return 'dead';
  if (!birth || !found.birth) return 'unknown';
  return birth === found.birth ? 'alive' : 'dead';
}
