// The table in docs/architecture.md, as a test.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import test from 'ava';

const MAY_IMPORT = {
  domain: ['domain'],
  kernel: ['kernel'],
  formats: ['domain', 'formats'],
  stages: ['domain', 'formats', 'stages'],
  pipeline: ['domain', 'formats', 'stages', 'pipeline'],
  index: ['domain', 'stages', 'pipeline'],
  cli: ['cli', 'index'],
};

const layerOf = (path) => path.split(/[/.]/)[0];

function strayImports(file, text) {
  const targets = [...text.matchAll(/(?:from |import\(|import )'(\.[^']*)'/g)].map(([, to]) =>
    posix.join(posix.dirname(file), to),
  );
  return targets
    .filter((target) => !MAY_IMPORT[layerOf(file)].includes(layerOf(target)))
    .map((target) => `${file} imports ${target}`);
}

test('imports run one way', (t) => {
  const source = new URL('../src/', import.meta.url);
  const files = readdirSync(source, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const stray = files.flatMap((file) =>
    strayImports(file.replaceAll('\\', '/'), readFileSync(new URL(file, source), 'utf8')),
  );
  t.deepEqual(stray, []);
});

test('an import the other way is found', (t) => {
  t.is(strayImports('cli/main.ts', "import { splat } from '../stages/splat.js';").length, 1);
  t.is(strayImports('domain/frame.ts', "await import('../formats/text.js');").length, 1);
});
