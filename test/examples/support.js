import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { cornellBox } from '../support/scenes.js';

export const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));

export async function run(cwd, name, ...args) {
  writeFileSync(join(cwd, 'box.json'), JSON.stringify(cornellBox()));
  return (await promisify(execFile)(process.execPath, [example(name), 'box.json', ...args], { cwd })).stdout;
}
