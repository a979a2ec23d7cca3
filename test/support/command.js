import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { watch } from './child.js';

export const MAIN = fileURLToPath(new URL('../../dist/bin/lumenflow.js', import.meta.url));

/** A folder that is removed when the test ends. */
export function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'lumenflow-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts the command. The promise of `{ code, stdout, stderr }` also has the `child`. */
export function lumenflow(args, cwd) {
  const child = spawn(process.execPath, [MAIN, ...args], { cwd });
  return Object.assign(watch(child).ended, { child });
}

export async function until(condition, seconds = 120) {
  const end = Date.now() + 1000 * seconds;
  while (!(await condition())) {
    if (Date.now() > end) throw new Error(`still waiting after ${seconds} s for ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
