// Runs every check in this folder against the shared scenes, and every test/**/*.long.js with ava:
//   node test/conformance/run.js [--shared DIR] [PATTERN]
// The pattern is matched against a check's file and name, or a long test's file. Two run at a time, except that a check
// marked `alone` waits until the others have ended. One marked `slow` runs only when a pattern names it.
import { execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const AVA = 'node_modules/ava/entrypoints/cli.mjs';

const { values, positionals } = parseArgs({ options: { shared: { type: 'string' } }, allowPositionals: true });
const shared = resolve(values.shared ?? resolve(ROOT, '../shared'));
if (!existsSync(shared)) {
  console.error(`${shared} is missing: name the folder of references with --shared`);
  process.exit(2);
}

const counts = { passed: 0, failed: 0 };

function report(passed, text) {
  counts[passed ? 'passed' : 'failed']++;
  console.log(`${passed ? 'ok    ' : 'FAILED'} ${text}`);
}

const secondsSince = (start) => `${((performance.now() - start) / 1000).toFixed(1)} s`;

async function runCheck({ name, run }) {
  const start = performance.now();
  try {
    const note = await run();
    report(true, `${name} (${secondsSince(start)})${note ? `: ${note}` : ''}`);
  } catch (error) {
    report(false, `${name} (${secondsSince(start)}): ${error.message}`);
  }
}

/** Each test of the file counts as a check. */
async function runLongTests(file) {
  const start = performance.now();
  const { error, stdout, stderr } = await new Promise((done) => {
    const options = { cwd: ROOT, maxBuffer: Infinity };
    execFile(process.execPath, [AVA, '--tap', file], options, (error, stdout, stderr) =>
      done({ error, stdout, stderr }),
    );
  });
  const results = [...stdout.matchAll(/^(not )?ok \d+ - (.*)/gm)];
  for (const [, failed, title] of results) {
    if (title.endsWith('# SKIP')) console.log(`skip   ${file}: ${title}`);
    else report(!failed, `${file}: ${title}`);
  }
  if (error && !results.some(([, failed]) => failed)) report(false, `${file}: ava failed`);
  if (error) console.log(`${stdout}${stderr}`.replace(/^/gm, '       '));
  console.log(`       ${file} took ${secondsSince(start)}`);
}

const wanted = new RegExp(positionals[0] ?? '');
const longTests = readdirSync(resolve(ROOT, 'test'), { recursive: true })
  .map((file) => `test/${file.replaceAll('\\', '/')}`)
  .filter((file) => file.endsWith('.long.js') && wanted.test(file));
const jobs = longTests.sort().map((file) => ({ start: () => runLongTests(file) }));
const files = readdirSync(new URL('.', import.meta.url)).filter((file) => file.endsWith('.js') && file !== 'run.js');
for (const file of files.sort()) {
  const { default: checksOf } = await import(`./${file}`);
  for (const check of await checksOf(shared)) {
    if (!wanted.test(`${file} ${check.name}`) || (check.slow && positionals.length === 0)) continue;
    jobs.push({ alone: check.alone, start: () => runCheck(check) });
  }
}

const queue = jobs.filter(({ alone }) => !alone).values();
async function drain(iterable) {
  for (const { start } of iterable) await start();
}
await Promise.all([drain(queue), drain(queue)]);
await drain(jobs.filter(({ alone }) => alone));
console.log(`${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = counts.failed > 0 || counts.passed === 0 ? 1 : 0;
