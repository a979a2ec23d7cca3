// Installed outside the checkout, the package renders, and its types serve a TypeScript project.
import assert from 'node:assert';
import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { readImage, render } from 'lumenflow';
import { bitsOf } from '../support/frames.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const PROGRAM = `import { type PostProcessor, render, type SceneInput } from 'lumenflow';
const scene: SceneInput = { shapes: [{ type: 'sphere', material: { type: 'conductor', metal: 'Au' } }], lights: [{ type: 'environment' }] };
// @ts-expect-error A cube has no radius.
const wrong: SceneInput = { shapes: [{ type: 'cube', radius: 1 }] };
const twice: PostProcessor = (frame) => ({ ...frame, color: frame.color.map((value) => 2 * value) });
console.log((await render(scene, { size: [8, 8], spp: 1, post: [twice] })).color[0]);
`;

async function installsFrom(shared, specOf) {
  const cwd = await mkdtemp(join(tmpdir(), 'lumenflow-install-'));
  const run = (program, args, folder = cwd) =>
    promisify(execFile)(program, args, { cwd: folder }).then(
      ({ stdout }) => stdout.trim(),
      (error) => assert.fail(`${error.message}${error.stdout}`),
    );
  try {
    await writeFile(join(cwd, 'package.json'), '{ "type": "module" }');
    await run('npm', ['install', '--prefer-offline', '--no-audit', await specOf(run, cwd)]);
    const scene = join(shared, 'references/materialtest/scene.json');
    await run(join(cwd, 'node_modules/.bin/lumenflow'), ['render', scene, '--spp', '2', '-o', 'ball.exr']);
    assert.equal(bitsOf(await readImage(join(cwd, 'ball.exr'))), bitsOf(await render(scene, { spp: 2 })));
    await writeFile(join(cwd, 'own.ts'), PROGRAM);
    await run(join(ROOT, 'node_modules/.bin/tsc'), [
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'own.ts',
    ]);
    assert.equal(await run(process.execPath, ['own.js']), '2');
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}

const packed = async (run, cwd) =>
  join(cwd, (await run('npm', ['pack', '--silent', '--pack-destination', cwd], ROOT)).split('\n').at(-1));

export default (shared) => [
  { name: 'installs from npm pack', run: () => installsFrom(shared, packed) },
  { name: 'installs from a git URL', run: () => installsFrom(shared, () => `git+${pathToFileURL(ROOT)}`) },
];
