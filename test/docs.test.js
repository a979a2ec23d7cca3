// The pages' commands and programs run as they are written, and their links lead somewhere.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import test from 'ava';
import { lumenflow, scratchFolder } from './support/command.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const pageText = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocks = (page, language) =>
  [...pageText(page).matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, 'g'))].map(([, code]) => code);

/** A project that has installed the package and has its fixtures at hand. */
function project(t) {
  const folder = scratchFolder(t);
  mkdirSync(join(folder, 'node_modules'));
  const links = { fixtures: 'fixtures', 'node_modules/lumenflow': '.', 'node_modules/rxjs': 'node_modules/rxjs' };
  for (const [name, target] of Object.entries(links)) symlinkSync(join(ROOT, target), join(folder, name), 'junction');
  return folder;
}

for (const page of ['docs/command-line.md', 'docs/checkpoints.md']) {
  test.serial(`the commands of ${page} succeed`, async (t) => {
    const folder = project(t);
    for (const line of blocks(page, 'sh').join('').trim().split('\n')) {
      const { code, stderr } = await lumenflow(line.split(' ').slice(1), folder);
      t.is(code, 0, `${line}\n${stderr}`);
    }
  });
}

test.serial('the programs of docs/library.md run', async (t) => {
  const cwd = project(t);
  for (const program of blocks('docs/library.md', 'js')) {
    writeFileSync(join(cwd, 'program.mjs'), program);
    await t.notThrowsAsync(promisify(execFile)(process.execPath, ['program.mjs'], { cwd }));
  }
});

test('every link between pages leads to a file', (t) => {
  const pages = readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((file) => file.endsWith('.md'));
  const broken = ['README.md', ...pages.map((page) => join('docs', page))].flatMap((page) =>
    [...pageText(page).matchAll(/\]\((?!https?:)([^)#\s]+)/g)]
      .filter(([, target]) => !existsSync(join(ROOT, dirname(page), target)))
      .map(([, target]) => `${page}: ${target}`),
  );
  t.deepEqual(broken, []);
});
