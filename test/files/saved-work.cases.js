// Saved work is never lost or mixed unasked, and an unfinished first pass replaces nothing.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { animate, render, renderRounds, trace } from 'lumenflow';
import { fromEvent, lastValueFrom, NEVER, of, takeUntil } from 'rxjs';
import { movingBox, probe } from '../animation/support.js';
import { scratchFolder } from '../support/command.js';
import { needsSerially } from '../support/needs.js';
import { cornellBox } from '../support/scenes.js';
import { foreignPng, project, SMALL, snapshot } from './support.js';

const withFfmpeg = needsSerially('ffmpeg');
const BOX = movingBox({ width: 4, height: 4 });
const REFUSED = { name: 'InputError', message: /--restart/ };

/** No unit ever ends, so the first pass is unfinished whenever the render is stopped. */
const stalled = {
  trace: (batch, _, signal) =>
    trace(batch, () => NEVER.pipe(takeUntil(signal.aborted ? of(true) : fromEvent(signal, 'abort')))),
};

/** The frames that were rendered, and not kept. With `stopAfter`, it is interrupted when that one is done. */
async function rendered(source, { stopAfter, ...options }) {
  const indices = [];
  const controller = new AbortController();
  const frames = animate(source, { spp: 2, threads: 1, signal: controller.signal, ...options });
  await frames
    .forEach(({ index, stats }) => {
      if (stats) indices.push(index);
      if (index === stopAfter) controller.abort();
    })
    .catch((thrown) => (thrown === controller.signal.reason ? undefined : Promise.reject(thrown)));
  return indices;
}

test.serial('a checkpoint is resumed without --resume, refused if it differs, and replaced by --restart', async (t) => {
  const { at, succeeds, isRefused } = await project(t);
  const line = `render scene.json ${SMALL} --checkpoint c.ckpt --stats s.json -o out.png`;
  const reached = async (flags) => {
    await succeeds(`${line} ${flags}`);
    return JSON.parse(readFileSync(at('s.json'))).spp;
  };
  writeFileSync(at('c.ckpt'), '');
  t.is(await reached('--spp 256'), 256);
  t.regex((await succeeds(`${line} --spp 2`)).stderr, /going on from 256 spp/);
  await isRefused(`${line} --seed 1`, /differs in the seed.*--restart/);
  await isRefused(`${line} --resume --restart`, /only one/);
  t.is(await reached('--spp 2 --seed 1 --restart'), 2);
  t.is(await reached('--spp 1 --seed 1 --resume'), 2);
  writeFileSync(at('c.ckpt'), 'notes');
  await isRefused(line, /not a Lumenflow checkpoint.*--restart/);
});

for (const extension of ['png', 'exr', 'pfm', 'jpg']) {
  test.serial(`${extension} frames are kept if they fit, and never mixed with others`, async (t) => {
    const folder = scratchFolder(t);
    const options = { frames: 4, outputs: [join(folder, `%02d.${extension}`)] };
    t.deepEqual(await rendered(BOX, { ...options, stopAfter: 1 }), [0, 1]);
    const before = snapshot(folder);
    const moved = { set: { 'animation.shapes[0].keys[1].translate': [0, 0.1, 0] } };
    for (const change of [{ spp: 3 }, { seed: 1 }, { exposure: 2 }, { fps: 5 }, { freshNoise: true }, moved]) {
      for (const manner of [{}, { resume: true }, { override: false }, { range: [2, 3] }]) {
        await t.throwsAsync(rendered(BOX, { ...options, ...change, ...manner }), REFUSED);
      }
    }
    t.deepEqual(snapshot(folder), before);
    t.deepEqual(await rendered(BOX, { ...options, threads: 2 }), [2, 3]);
    t.deepEqual(await rendered(BOX, { ...options, spp: 3, restart: true }), [0, 1, 2, 3]);
    t.deepEqual(await rendered(BOX, { ...options, spp: 3 }), []);
  });
}

test.serial('an interrupted restart leaves no old frame behind, and keeps to its range', async (t) => {
  const folder = scratchFolder(t);
  const options = { frames: 5, outputs: [join(folder, '%d.png')] };
  await rendered(BOX, options);
  await rendered(BOX, { ...options, seed: 1, restart: true, range: [1, 2], stopAfter: 1 });
  t.deepEqual(readdirSync(folder), ['0.png', '1.png', '3.png', '4.png']);
  await rendered(BOX, { ...options, seed: 1, restart: true, stopAfter: 1 });
  t.deepEqual(await rendered(BOX, { ...options, seed: 1 }), [2, 3, 4]);
});

test.serial('of the frames outside a range, the nearest of all outputs is the one that is checked', async (t) => {
  // The frames of one output are further from the range, and have another seed than those of the other.
  for (const [far, near, range] of [
    [0, 1, [2, 3]],
    [3, 2, [0, 1]],
  ]) {
    for (const order of [(names) => names, (names) => names.toReversed()]) {
      const folder = scratchFolder(t);
      const names = ['far-%d.png', 'near-%d.png'].map((name) => join(folder, name));
      await rendered(BOX, { frames: 4, outputs: [names[0]], range: [far, far] });
      await rendered(BOX, { frames: 4, outputs: [names[1]], range: [near, near], seed: 1 });
      const options = { frames: 4, outputs: order(names), range };
      await t.throwsAsync(rendered(BOX, options), { message: new RegExp(`near-${near}\\.png.*the seed`) });
      t.deepEqual(await rendered(BOX, { ...options, seed: 1 }), range);
    }
  }
});

test.serial('each frame of a series is judged by its own scene and camera', async (t) => {
  const options = { outputs: [join(scratchFolder(t), '%d.png')] };
  const cameras = (...fovs) => fovs.map((fov) => ({ position: [0, 1, 4], target: [0, 1, 0], fov }));
  await rendered(BOX, { ...options, cameras: cameras(30, 40) });
  t.deepEqual(await rendered(BOX, { ...options, cameras: cameras(30, 40, 50) }), [2]);
  await t.throwsAsync(rendered(BOX, { ...options, cameras: cameras(30, 45) }), { message: /1\.png.*the camera/ });
});

test.serial('a frame that cannot be judged is kept only on request', async (t) => {
  const { at } = await project(t);
  const options = { frames: 2, outputs: [at('%d.png')] };
  writeFileSync(at('0.png'), await foreignPng());
  await t.throwsAsync(rendered(BOX, options), { message: /no record.*--resume.*--restart/ });
  t.deepEqual(await rendered(BOX, { ...options, resume: true }), [1]);

  const post = [(frame) => frame];
  await rendered(BOX, { ...options, post, restart: true });
  await t.throwsAsync(rendered(BOX, { ...options, post }), { message: /by a function.*--resume/ });
  t.deepEqual(await rendered(BOX, { ...options, post, resume: true }), []);

  await rendered(BOX, { ...options, post: [at('step.mjs')], restart: true });
  t.deepEqual(await rendered(BOX, { ...options, post: [at('step.mjs')] }), []);
  writeFileSync(at('step.mjs'), 'export default (frame) => ({ ...frame });\n');
  await t.throwsAsync(rendered(BOX, { ...options, post: [at('step.mjs')] }), { message: /its post-processing/ });
});

withFfmpeg('a video’s finished frames outlast a run without --resume, and a video of some of them', async (t) => {
  const folder = scratchFolder(t);
  const options = { frames: 6, outputs: [join(folder, 'v.mp4')] };
  await rendered(BOX, { ...options, stopAfter: 3 });
  await t.throwsAsync(rendered(BOX, { ...options, spp: 3 }), REFUSED);
  t.deepEqual(await rendered(BOX, { ...options, range: [0, 1] }), []);
  t.deepEqual(await rendered(BOX, options), [0, 1, 4, 5]);
  t.is(probe(options.outputs[0]).nb_read_frames, '6');
  t.deepEqual(readdirSync(folder), ['v.mp4']);
});

test.serial('an unfinished first pass replaces no file, but makes those that are not there', async (t) => {
  const folder = scratchFolder(t);
  const at = (name) => join(folder, name);
  const files = { checkpoint: at('c.ckpt'), stats: at('s.json'), post: [{ type: 'save', file: at('mid.exr') }] };
  const options = { ...files, threads: 1, restart: true };
  await render(cornellBox(), { ...options, spp: 1, outputs: [at('a.png')] });
  const before = snapshot(folder);
  const outputs = [at('a.png'), at('new.png')];
  const round = await lastValueFrom(renderRounds(cornellBox(), { ...options, outputs, time: 0.001, stages: stalled }));
  t.deepEqual(round.files, [at('new.png')]);
  t.regex(round.stats.warnings.join(), /a\.png: is left as it was/);
  rmSync(at('new.png'));
  t.deepEqual(snapshot(folder), before);
});

test.serial('nor does "Stop and save" before the first pass', async (t) => {
  const folder = scratchFolder(t);
  const outputs = [join(folder, 'a.png')];
  await render(cornellBox(), { spp: 1, threads: 1, outputs });
  const before = snapshot(folder);
  const onView = (url) => fetch(`${url}stop`, { method: 'POST' });
  await render(cornellBox(), { threads: 1, outputs, view: true, onView, stages: stalled });
  t.deepEqual(snapshot(folder), before);
});

test.serial('nor does a frame whose time runs out in its first pass, which is no finished frame', async (t) => {
  const folder = scratchFolder(t);
  const options = { frames: 1, outputs: [join(folder, '%d.png')] };
  const hurried = { ...options, time: 0.001, stages: stalled };
  await rendered(BOX, hurried);
  t.deepEqual(await rendered(BOX, options), [0]);
  const before = snapshot(folder);
  await t.throwsAsync(rendered(BOX, { ...hurried, restart: true }), { message: /0\.png: is left as it was/ });
  t.deepEqual(snapshot(folder), before);
});
