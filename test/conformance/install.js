// Installed outside the checkout, the package renders, its types serve a TypeScript project, and it spoils no file.
import assert from 'node:assert';
import { execFile } from 'node:child_process';
import { cp, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { decodeScene, readImage, render } from 'lumenflow';
import { isSave, savesOf } from '../../dist/stages/post-process/saves.js';
import { snapshot } from '../files/support.js';
import { bitsOf } from '../support/frames.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Not `.wo3`: the corpus has hundreds, each a part of a Tungsten scene that names no other file. */
const SCENE = /\.(json|xml|test|gltf|glb|obj|ply|stl)(\.gz)?$/i;

const PROGRAM = `import { type PostProcessor, render, type SceneInput } from 'lumenflow';
const scene: SceneInput = { shapes: [{ type: 'sphere', material: { type: 'conductor', metal: 'Au' } }], lights: [{ type: 'environment' }] };
// @ts-expect-error A cube has no radius.
const wrong: SceneInput = { shapes: [{ type: 'cube', radius: 1 }] };
const twice: PostProcessor = (frame) => ({ ...frame, color: frame.color.map((value) => 2 * value) });
console.log((await render(scene, { size: [8, 8], spp: 1, post: [twice] })).color[0]);
`;

/** Installs the package in a new folder, and there calls `use` with the command's path. */
async function installed(specOf, use) {
  const cwd = await mkdtemp(join(tmpdir(), 'lumenflow-install-'));
  const run = (program, args, folder = cwd) =>
    promisify(execFile)(program, args, { cwd: folder }).then(
      ({ stdout }) => stdout.trim(),
      (error) => assert.fail(`${error.message}${error.stdout}`),
    );
  try {
    await writeFile(join(cwd, 'package.json'), '{ "type": "module" }');
    await run('npm', ['install', '--prefer-offline', '--no-audit', await specOf(run, cwd)]);
    return await use(run, cwd, join(cwd, 'node_modules/.bin/lumenflow'));
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}

const works = (shared) => async (run, cwd, command) => {
  const scene = join(shared, 'references/materialtest/scene.json');
  await run(command, ['render', scene, '--spp', '2', '-o', 'ball.exr']);
  assert.equal(bitsOf(await readImage(join(cwd, 'ball.exr'))), bitsOf(await render(scene, { spp: 2 })));
  await writeFile(join(cwd, 'own.ts'), PROGRAM);
  await run(join(ROOT, 'node_modules/.bin/tsc'), ['--strict', '--module', 'nodenext', '--target', 'es2022', 'own.ts']);
  assert.equal(await run(process.execPath, ['own.js']), '2');
};

async function outputsNamedBy(file) {
  const { scene } = await decodeScene(file);
  const names = [scene, ...scene.renderings].flatMap(({ outputs = [], post = [] }) => [
    ...outputs,
    ...post.filter(isSave).flatMap((step) => savesOf(step, () => {}).map(({ file }) => file)),
  ]);
  return names.map((name) => join(dirname(file), name));
}

/** Each scene is rendered inside its own folder, with no output named, as a new user would. */
const spoilsNothing = (shared) => async (run, cwd, command) => {
  const corpus = join(cwd, 'corpus');
  await cp(join(shared, 'corpus'), corpus, { recursive: true });
  await run('chmod', ['-R', 'u+w', corpus]);
  const before = snapshot(corpus);
  const scenes = Object.keys(before)
    .filter((name) => SCENE.test(name))
    .map((name) => join(corpus, name));
  const named = new Set();
  for (const scene of scenes) for (const file of await outputsNamedBy(scene)) named.add(file);
  const folders = new Set(scenes.map(dirname)).values();
  const renderFolders = async () => {
    for (const folder of folders) {
      for (const scene of scenes.filter((each) => dirname(each) === folder)) {
        await run(command, ['render', basename(scene), '--size', '24x16', '--spp', '1', '--threads', '1'], folder);
      }
    }
  };
  await Promise.all([renderFolders(), renderFolders()]);
  const after = snapshot(corpus);
  const changed = Object.keys(before).filter((name) => after[name] !== before[name]);
  assert.deepEqual(
    changed.filter((name) => !named.has(join(corpus, name))),
    [],
  );
  const [old, all] = [before, after].map((files) => Object.keys(files).length);
  return `${scenes.length} scenes; of ${old} files ${changed.length} changed, each an output that its scene names; ${all - old} are new`;
};

const packed = async (run, cwd) =>
  join(cwd, (await run('npm', ['pack', '--silent', '--pack-destination', cwd], ROOT)).split('\n').at(-1));

export default (shared) => [
  // Packing builds dist/ again, under any other check.
  { name: 'installs from npm pack', alone: true, run: () => installed(packed, works(shared)) },
  { name: 'installs from a git URL', run: () => installed(() => `git+${pathToFileURL(ROOT)}`, works(shared)) },
  {
    name: 'rendering the corpus in its own folders spoils no file',
    slow: true,
    alone: true,
    run: () => installed(packed, spoilsNothing(shared)),
  },
];
