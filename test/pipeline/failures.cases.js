// Each failure ends with a clear message, no stray file, and the last good checkpoint intact.
import { execFile, spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { post, RenderError, readImage, render, sampleStreams } from 'lumenflow';
import { lumenflow, MAIN, scratchFolder } from '../support/command.js';
import { mean } from '../support/frames.js';
import { needs } from '../support/needs.js';
import { CORNELL_FILE, cornellBox } from '../support/scenes.js';

const RENDER = [
  'render',
  CORNELL_FILE,
  '--size',
  '32x32',
  '--threads',
  '1',
  '--checkpoint',
  'a.ckpt',
  '--resume',
  '-o',
  'a.png',
];

needs('sh')('a write that runs out of room keeps the checkpoint before it', async (t) => {
  const cwd = scratchFolder(t);
  await lumenflow([...RENDER, '--spp', '1'], cwd);
  const before = readFileSync(join(cwd, 'a.ckpt'));
  const limited = ['-c', 'ulimit -f 16 && exec "$@"', 'sh', process.execPath, MAIN, ...RENDER, '--spp', '4'];
  const failure = await new Promise((resolve) => execFile('sh', limited, { cwd }, resolve));
  t.is(failure.code, 1);
  t.regex(failure.message, /error: a\.ckpt: cannot be written/);
  t.deepEqual(readFileSync(join(cwd, 'a.ckpt')), before);
  t.deepEqual(readdirSync(cwd).sort(), ['a.ckpt', 'a.png']);
});

needs('sh')('a disk with no room at all is found before rendering', async (t) => {
  const cwd = scratchFolder(t);
  const limited = ['-c', 'ulimit -f 0 && exec "$@"', 'sh', process.execPath, MAIN, ...RENDER, '--time', '1h'];
  const failure = await new Promise((resolve) => execFile('sh', limited, { cwd }, resolve));
  t.is(failure.code, 2);
  t.regex(failure.message, /error: a\.png: cannot be written/);
  t.deepEqual(readdirSync(cwd), []);
});

for (const blocked of ['a.ckpt', 'a.pfm']) {
  test.serial(`when ${blocked} cannot be written after all, the other files still are`, async (t) => {
    const folder = scratchFolder(t);
    const [checkpoint, ...outputs] = ['a.ckpt', 'a.pfm', 'b.pfm'].map((name) => join(folder, name));
    const onProgress = () => mkdirSync(join(folder, blocked), { recursive: true });
    await t.throwsAsync(render(cornellBox(), { spp: 1, threads: 1, checkpoint, outputs, onProgress }), {
      instanceOf: RenderError,
      message: `${join(folder, blocked)}: cannot be written: it is a folder`,
    });
    t.true(mean(await readImage(outputs[1])) > 0);
    t.deepEqual(readdirSync(folder).sort(), ['a.ckpt', 'a.pfm', 'b.pfm']);
  });
}

test.serial('a thread that dies without a word ends the render, whose finished rounds are kept', async (t) => {
  const folder = scratchFolder(t);
  const [checkpoint, image] = ['a.ckpt', 'a.pfm'].map((name) => join(folder, name));
  let thread;
  process.once('worker', (worker) => {
    thread = worker;
  });
  const fatal = (job, state, passes) => {
    if (state.passes === 2) thread.terminate();
    return sampleStreams(job, state, passes);
  };
  const options = { time: 1e6, threads: 1, checkpoint, outputs: [image], stages: { sampleStreams: fatal } };
  await t.throwsAsync(render(cornellBox(), options), { instanceOf: RenderError, message: /its thread ended/ });
  t.deepEqual(readdirSync(folder).sort(), ['a.ckpt', 'a.pfm']);
  t.true(mean(await post(checkpoint)) > 0);
  t.deepEqual((await readImage(image)).color, (await post(checkpoint)).color);
});

needs('/dev/full', existsSync('/dev/full'))('results that standard output cannot take are a failure', (t) => {
  const full = openSync('/dev/full', 'w');
  t.teardown(() => closeSync(full));
  const { status, stderr } = spawnSync(process.execPath, [MAIN, 'check', CORNELL_FILE], {
    stdio: ['ignore', full, 'pipe'],
  });
  t.is(status, 1);
  t.regex(String(stderr), /standard output cannot be written/);
});

test.serial('a worker that fails ends the render with its message', async (t) => {
  const folder = scratchFolder(t);
  const checkpoint = join(folder, 'a.ckpt');
  const invalid = (job, state, passes) => {
    const batch = sampleStreams(job, state, passes);
    const unknownTask = (unit) => ({ ...unit, task: 99 });
    return state.passes === 0 ? batch : { ...batch, units: batch.units.map(unknownTask) };
  };
  const options = { spp: 4, threads: 2, checkpoint, stages: { sampleStreams: invalid } };
  await t.throwsAsync(render(cornellBox(), options), { instanceOf: RenderError, message: /a worker failed: / });
  t.deepEqual(readdirSync(folder), ['a.ckpt']);
  t.true(mean(await post(checkpoint)) > 0);
});

test.serial('a render goes on when the reader of its progress leaves', async (t) => {
  const folder = scratchFolder(t);
  const run = lumenflow([...RENDER, '--spp', '8', '-v'], folder);
  run.child.stderr.destroy();
  t.is((await run).code, 0);
  t.deepEqual(readdirSync(folder).sort(), ['a.ckpt', 'a.png']);
});

for (const stage of ['decodeScene', 'buildBvh', 'sampleStreams', 'trace', 'splat', 'reconstruct', 'postProcess']) {
  test.serial(`a signal during ${stage} leaves only whole files`, async (t) => {
    const folder = scratchFolder(t);
    const controller = new AbortController();
    const original = (await import('lumenflow'))[stage];
    const interrupting = (...args) => {
      controller.abort(new Error('enough'));
      return original(...args);
    };
    const files = { checkpoint: join(folder, 'a.ckpt'), outputs: [join(folder, 'a.exr')] };
    const options = { ...files, time: 1e6, threads: 1, signal: controller.signal, stages: { [stage]: interrupting } };
    await t.throwsAsync(render(cornellBox(), options), { message: 'enough' });
    const started = !['decodeScene', 'buildBvh'].includes(stage);
    t.deepEqual(readdirSync(folder).sort(), started ? ['a.ckpt', 'a.exr'] : []);
    t.true(mean(await render(cornellBox(), { ...files, resume: true, spp: 1, threads: 1 })) > 0);
  });
}

test('a folder given as the scene is called a folder', async (t) => {
  const folder = scratchFolder(t);
  await t.throwsAsync(render(folder), { message: /is a folder; name the scene file/ });
  await t.throwsAsync(render(join(folder, 'a.json')), { message: /there is no such file/ });
});

test.serial('a checkpoint or statistics in the place of another file are refused', async (t) => {
  const folder = scratchFolder(t);
  const [scene, file] = ['scene.json', 'a.exr'].map((name) => join(folder, name));
  writeFileSync(scene, JSON.stringify(cornellBox()));
  const refused = (options, message) =>
    t.throwsAsync(render(scene, { spp: 1, threads: 1, ...options }), { name: 'InputError', message });
  await refused({ stats: scene }, /is the scene already/);
  await refused({ checkpoint: scene }, /is the scene already/);
  await refused({ checkpoint: file, outputs: [file] }, /is the checkpoint already/);
  await refused({ checkpoint: file, stats: file }, /is the checkpoint already/);
  t.deepEqual(readdirSync(folder), ['scene.json']);
});

test.serial('a picture that is black for a depth of 0 says so', async (t) => {
  const warnings = [];
  await render(cornellBox(), { spp: 1, threads: 1, maxDepth: 0, onWarning: ({ message }) => warnings.push(message) });
  t.regex(warnings.join(), /black: a depth of 0/);
});
