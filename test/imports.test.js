// The sources keep to the tables of folders in docs/architecture.md and docs/kernel.md, which this reads.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import test from 'ava';
import { cyclesIn } from './support/cycles.js';

const ROOT = new URL('../', import.meta.url);
const textOf = (path) => readFileSync(new URL(path, ROOT), 'utf8');

/** What a file imports: the paths of our own sources, types included, and the names of all else. */
function importsOf(file, text) {
  const names = [...text.matchAll(/(?:from |import\(|import )'([^']*)'/g)].map(([, name]) => name);
  const pathOf = (name) => `${posix.join(posix.dirname(file), name).replace(/\.js$/, '')}.ts`;
  return names.map((name) => (name.startsWith('.') ? pathOf(name) : name));
}

const FILES = readdirSync(new URL('src/', ROOT), { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => `src/${name.replaceAll('\\', '/')}`);
const IMPORTS = new Map(FILES.map((file) => [file, importsOf(file, textOf(file))]));

/** `stages` for `src/stages/splat.ts`, and `index` for `src/index.ts`. In the kernel, at depth 2, `math` and so on. */
const layerOf = (path, depth = 1) => path.split(/[/.]/)[depth];

const rows = textOf('docs/architecture.md').matchAll(/^\| `(src\/[\w.]+)` \|.*\|(.*)\|/gm);
const MAY_IMPORT = new Map([...rows].map(([, path, cell]) => [layerOf(path), cell.match(/(?<=`)\w+(?=[`.])/g) ?? []]));
const layersSection = textOf('docs/kernel.md')
  .split(/^## /m)
  .find((section) => section.startsWith('Layers'));
const KERNEL_LAYERS = layersSection.match(/(?<=^\| `)\w+(?=\/`)/gm);

function strayImports(file, imports) {
  const own = layerOf(file);
  const rank = (path) => KERNEL_LAYERS.indexOf(layerOf(path, 2));
  if (!MAY_IMPORT.has(own) || (own === 'kernel' && rank(file) < 0)) return [`${file} is in no row of a table`];
  const isStray = (name) => {
    if (!name.startsWith('src/')) return own === 'domain' && name.startsWith('node:');
    if (own === 'kernel' && rank(name) > rank(file)) return true;
    return ![own, ...MAY_IMPORT.get(own)].includes(layerOf(name));
  };
  return imports.filter(isStray).map((name) => `${file} imports ${name}`);
}

test('each row of the table imports only rows above it', (t) => {
  const layers = [...MAY_IMPORT.keys()];
  const downward = layers.filter((layer, row) =>
    MAY_IMPORT.get(layer).some((to) => !layers.slice(0, row).includes(to)),
  );
  t.deepEqual(downward, []);
});

test('every source imports only what its row allows', (t) => {
  t.deepEqual(
    [...IMPORTS].flatMap(([file, imports]) => strayImports(file, imports)),
    [],
  );
});

test('no sources import one another in a circle', (t) => t.deepEqual(cyclesIn(IMPORTS), []));

test('a stray import is found', (t) => {
  const strays = (file, text) => strayImports(file, importsOf(file, text)).length;
  t.is(strays('src/cli/main.ts', "import { splat } from '../stages/splat.js';"), 1);
  t.is(strays('src/domain/frame.ts', "await import('../formats/text.js');"), 1);
  t.is(strays('src/domain/frame.ts', "import { readFile } from 'node:fs';"), 1);
  t.is(strays('src/kernel/bsdfs/a.ts', "import { shade } from '../materials/shade';"), 1);
  t.is(strays('src/kernel/materials/a.ts', "import { fresnel } from '../bsdfs/fresnel';"), 0);
  t.is(strays('src/utils/misc.ts', ''), 1);
});

test('a circle is found, and a diamond is none', (t) => {
  const graph = (edges) => new Map(Object.entries(edges));
  t.deepEqual(cyclesIn(graph({ a: ['b'], b: ['c'], c: ['b'], d: ['d'] })), ['b > c > b', 'd > d']);
  t.deepEqual(cyclesIn(graph({ a: ['b', 'c'], b: ['d'], c: ['d'] })), []);
});
