// Runs every shell command in the README and the manual, except those that match LEFT_OUT.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { findOidn } from '../../dist/stages/post-process/oidn/library.js';
import { needs } from '../support/needs.js';
import { commandsIn, PAGES, SCRIPTS } from './pages.js';
import { project } from './project.js';
import { runCommands } from './terminal.js';

const LEFT_OUT = [
  // They need the network.
  /^npm install\b/,
  /^micromamba /,
  // It is what runs this file.
  /^npm test$/,
  // It has a test of its own below.
  /^npm start$/,
  // Benchmarks and the like take minutes. links.test.js checks that the scripts exist.
  /^npm run /,
];

/** A block that matches can run only where something outside npm is installed. */
const NEEDS = [
  [/-o \S+\.(mp4|mov|mkv|webm|gif)\b/, () => needs('ffmpeg')],
  [/^redis-server /m, () => needs('redis-server')],
  [/--post oidn\b/, () => needs('Open Image Denoise', findOidn() !== undefined)],
];

/** A command in prose is run if its first argument is a file name, and not a placeholder as in `lumenflow check FILE`. */
const isWholeCommand = (span) => /^lumenflow \w+ [a-z][\w/-]*\.\w/.test(span);

for (const { path, blocks, spans } of PAGES) {
  const plain = [];
  for (const { code, place } of blocks.filter(({ language }) => language === 'sh')) {
    const commands = commandsIn(code).filter((command) => !LEFT_OUT.some((rule) => rule.test(command)));
    const [, needing] = NEEDS.find(([pattern]) => pattern.test(code)) ?? [];
    if (needing) needing()(`the commands at ${place} succeed`, (t) => runCommands(t, commands, project(t, path)));
    else plain.push(...commands);
  }
  plain.push(...spans.filter(isWholeCommand));
  if (plain.length > 0) test.serial(`the commands of ${path} succeed`, (t) => runCommands(t, plain, project(t, path)));
}

test.serial('npm start writes the picture that the README names', async (t) => {
  const cwd = project(t);
  await runCommands(t, [SCRIPTS.start.replace('node dist/bin/lumenflow.js', 'lumenflow')], cwd);
  t.true(existsSync(join(cwd, /npm start .* to (\S+)/.exec(PAGES[0].blocks[0].code)[1])));
});
