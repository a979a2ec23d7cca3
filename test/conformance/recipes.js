// The recipes of docs/extending.md work as they are printed: they build, and their models pass the shared tests.
import assert from 'node:assert';
import { execFile } from 'node:child_process';
import { cp, mkdir, mkdtemp, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { PAGES, ROOT } from '../docs/pages.js';

const COPIED = ['src', 'scripts', 'test', 'fixtures', 'package.json', 'tsconfig.json'];
/** The shared tests that each recipe's model must turn up in. */
const ENROLLED = {
  minnaert: 'test/bsdfs/models.test.js',
  stripes: 'test/textures/importance.test.js',
  led: 'test/lights/models.test.js',
  cone: 'test/geometry/shapes.test.js',
  direct: 'test/pipeline/same-bits.test.js',
};

/** A listing's first line names a new file, or a table and the entry before which it goes. */
async function apply(folder, listing) {
  const [, path, before, code] = /^\/\/ (\S+?)(?:, before the entry (\S+))?\n([\s\S]*)/.exec(listing);
  const file = join(folder, path);
  await mkdir(dirname(file), { recursive: true });
  const place = new RegExp(`^(?= *'?${before}'?: (entry|model)\\()`, 'm');
  await writeFile(file, before ? (await readFile(file, 'utf8')).replace(place, () => code) : code);
}

async function followRecipes(folder) {
  const node = (...args) =>
    promisify(execFile)(process.execPath, args, { cwd: folder }).catch(({ stdout, stderr }) =>
      assert.fail(`${args.join(' ')}: ${stdout}${stderr}`),
    );
  for (const name of COPIED) await cp(join(ROOT, name), join(folder, name), { recursive: true });
  await symlink(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  const { blocks } = PAGES.find(({ path }) => path === 'docs/extending.md');
  const listings = blocks.filter(({ language }) => language === 'typescript');
  assert.equal(listings.length, 3 * Object.keys(ENROLLED).length);
  for (const { code } of listings) await apply(folder, code);
  await node('scripts/build.js', '--quick', '--probes');
  const counts = [];
  for (const [model, file] of Object.entries(ENROLLED)) {
    const { stdout } = await node(
      'node_modules/ava/entrypoints/cli.mjs',
      '--tap',
      file,
      '-m',
      `${model}*`,
      '-m',
      `* ${model}*`,
    );
    counts.push(`${model} ${stdout.match(/^ok /gm).length}`);
  }
  return `tests passed: ${counts.join(', ')}`;
}

export default function checks() {
  const run = async () => {
    const folder = await mkdtemp(join(tmpdir(), 'lumenflow-recipes-'));
    return followRecipes(folder).finally(() => rm(folder, { recursive: true, force: true }));
  };
  return [{ name: 'the recipes build, in three files each, and pass the shared tests', run }];
}
