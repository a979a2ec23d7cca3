// The tests' own tools.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { allNear, near } from './support/near.js';
import { agrees, estimateOf, overRuns } from './support/over-seeds.js';

/** Whether the helper would fail a test. */
function fails(helper, ...args) {
  let failed = false;
  const check = (holds) => {
    failed ||= !holds;
  };
  helper({ true: check, fail: () => check(false) }, ...args);
  return failed;
}

for (const helper of [near, allNear]) {
  test(`${helper.name} fails on an empty list, a short one, NaN and a distant number`, (t) => {
    t.false(fails(helper, [1, 2], [1, 2.05], 0.1));
    t.true(fails(helper, [], [], 0.1));
    t.true(fails(helper, [], 1, 0.1));
    t.true(fails(helper, [1], [], 0.1));
    t.true(fails(helper, [1], [1, 1], 0.1));
    t.true(fails(helper, Number.NaN, 1, 0.1));
    t.true(fails(helper, [1, 2], [1, 2.2], 0.1));
  });
}

/** Runs of 1 ± `spread`, so that 32 of them have a standard error of `spread` / √31. */
const alternating = (spread, options) => overRuns((seed) => 1 + (seed % 2 ? spread : -spread), options);

test('an estimate agrees within four standard errors and its bias, and no further', (t) => {
  const spread = 0.01 * Math.sqrt(31);
  t.false(fails(agrees, alternating(spread), 1.039, 0.1));
  t.true(fails(agrees, alternating(spread), 1.041, 0.1));
  t.false(fails(agrees, alternating(spread, { bias: 0.01 }), 1.049, 0.1));
  t.true(fails(agrees, alternating(spread, { bias: 0.01 }), 1.051, 0.1));
  t.true(fails(agrees, estimateOf([Number.NaN, 1]), 1, 0.1));
});

test('a noisy estimate gets more seeds, and fails if they do not reach the resolution', (t) => {
  const noisy = alternating(0.2);
  t.false(fails(agrees, noisy, 1, 0.1));
  t.is(noisy.runs.length, 80);
  t.true(fails(agrees, alternating(5), 1, 0.1));
  t.true(fails(agrees, estimateOf([0.5, 1.5]), 1, 0.1));
});

test('every file of cases is imported by one test file', (t) => {
  const folder = fileURLToPath(new URL('.', import.meta.url));
  const ending = (end) => readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(end));
  const importsOf = (file) =>
    [...readFileSync(join(folder, file), 'utf8').matchAll(/^import '(.*)';/gm)].map(([, path]) =>
      join(file, '..', path),
    );
  t.deepEqual(ending('.test.js').flatMap(importsOf).sort(), ending('.cases.js').sort());
});
