// Every program and scene in the README and the pages runs.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { parse } from 'jsonc-parser';
import { PAGES } from './pages.js';
import { project, SCENE } from './project.js';
import { runCommands, runNode } from './terminal.js';

/**
 * A block without a language is a diagram or output. commands.long.js runs `sh`, test/conformance/recipes.js builds the
 * source listings in `typescript`, and `npm run api` checks the API reports.
 */
const isLeftOut = (page, { language }) => ['', 'sh', 'typescript'].includes(language) || page.endsWith('.api.md');

/** For a snippet with no imports of its own. */
const PREAMBLES = {
  js: "import { render } from 'lumenflow';",
  ts: `import { Heap } from './node_modules/lumenflow/dist/runtime/heap.js';
    import { Layout } from './node_modules/lumenflow/dist/runtime/layout.generated.js';
    const heap = new Heap();`,
};

async function runProgram(t, { code, language, place }, cwd) {
  t.notRegex(code, /rediss?:\/\//, 'a program cannot be given a server of its own: show the farm by commands');
  const [, module, flags] = /^\/\/ (\S+), used as (.*)/.exec(code) ?? [];
  if (module) {
    writeFileSync(join(cwd, module), code);
    return runCommands(t, [`lumenflow render scene.json ${flags} -o out.png`], cwd);
  }
  writeFileSync(join(cwd, 'program.mjs'), /^import /m.test(code) ? code : `${PREAMBLES[language]}\n${code}`);
  await runNode(t, place, ['program.mjs'], { cwd, live: code.includes('onView') });
  for (const [, file] of code.matchAll(/outputs: \['(.*?)'/g)) t.true(existsSync(join(cwd, file)), `no ${file}`);
}

function fieldsOf(t, code) {
  const errors = [];
  const fields = parse(`{${code}}`, errors);
  t.deepEqual(errors, []);
  return fields;
}

/** A block that starts with a key is some fields of a scene. */
async function renderScene(t, { code }, cwd) {
  const whole = code.startsWith('"') ? JSON.stringify({ ...SCENE, ...fieldsOf(t, code) }) : code;
  writeFileSync(join(cwd, 'scene.json'), whole);
  const command = code.includes('"animation"') ? 'animate scene.json -o %d.png' : 'render scene.json';
  await runCommands(t, [`lumenflow ${command}`], cwd);
}

const RUNNERS = { js: runProgram, ts: runProgram, json: renderScene, jsonc: renderScene };

for (const { path, blocks } of PAGES) {
  for (const block of blocks.filter((block) => !isLeftOut(path, block))) {
    const run = RUNNERS[block.language] ?? ((t) => t.fail('no rule runs this block or leaves it out'));
    test.serial(`the ${block.language} at ${block.place} runs`, (t) => run(t, block, project(t, path)));
  }
}
