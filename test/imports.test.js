// The sources keep to the table of folders in docs/architecture.md, which this reads.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import test from 'ava';

const ROOT = new URL('../', import.meta.url);
const textOf = (path) => readFileSync(new URL(path, ROOT), 'utf8');

/** What is directly under `src`: `stages` for `src/stages/splat.ts`, and `index` for `src/index.ts`. */
const layerOf = (path) => path.split(/[/.]/)[1];

const rows = textOf('docs/architecture.md').matchAll(/^\| `(src\/[\w.]+)` \|.*\|(.*)\|/gm);
const MAY_IMPORT = new Map([...rows].map(([, path, cell]) => [layerOf(path), cell.match(/(?<=`)\w+(?=[`.])/g) ?? []]));

function strayImports(file, text) {
  const own = layerOf(file);
  if (!MAY_IMPORT.has(own)) return [`${file} is in no row of the table`];
  const isStray = (name) => {
    if (!name.startsWith('.')) return own === 'domain' && name.startsWith('node:');
    return ![own, ...MAY_IMPORT.get(own)].includes(layerOf(posix.join(posix.dirname(file), name)));
  };
  const names = [...text.matchAll(/(?:from |import\(|import )'([^']*)'/g)].map(([, name]) => name);
  return names.filter(isStray).map((name) => `${file} imports ${name}`);
}

test('each row of the table imports only rows above it', (t) => {
  const layers = [...MAY_IMPORT.keys()];
  const downward = layers.filter((layer, row) =>
    MAY_IMPORT.get(layer).some((to) => !layers.slice(0, row).includes(to)),
  );
  t.deepEqual(downward, []);
});

test('every source imports only what its row allows', (t) => {
  const names = readdirSync(new URL('src/', ROOT), { recursive: true }).filter((name) => name.endsWith('.ts'));
  const files = names.map((name) => `src/${name.replaceAll('\\', '/')}`);
  t.deepEqual(
    files.flatMap((file) => strayImports(file, textOf(file))),
    [],
  );
});

test('a stray import is found', (t) => {
  t.is(strayImports('src/cli/main.ts', "import { splat } from '../stages/splat.js';").length, 1);
  t.is(strayImports('src/domain/frame.ts', "await import('../formats/text.js');").length, 1);
  t.is(strayImports('src/domain/frame.ts', "import { readFile } from 'node:fs';").length, 1);
  t.is(strayImports('src/utils/misc.ts', '').length, 1);
});
