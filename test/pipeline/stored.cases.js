import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { compareFrames, InputError, merge, post, readImage, render } from 'lumenflow';
import { SCHEDULES } from '../../dist/integrators/table.js';
import { lumenflow, scratchFolder } from '../support/command.js';
import { bitsOf } from '../support/frames.js';
import { near } from '../support/near.js';
import { agrees, estimateOf } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { diffuseBox, SHORT_PREPARATION } from '../support/scenes.js';

const scene = diffuseBox({ width: 24, height: 24, crop: [0, 6, 24, 18], aovs: ['samples'] });

async function part(folder, options) {
  const checkpoint = join(folder, `${Object.values(options).join('-')}.ckpt`);
  return {
    checkpoint,
    frame: await render(scene, { threads: 1, checkpoint, set: SHORT_PREPARATION[options.integrator], ...options }),
  };
}

test.serial('post gives from a checkpoint or an EXR what rendering would', async (t) => {
  const folder = scratchFolder(t);
  const { checkpoint } = await part(folder, { spp: 2 });
  const steps = { exposure: 2, post: ['resize=8x6'] };
  const { color } = await render(scene, { spp: 2, threads: 1, ...steps });
  t.deepEqual((await post(checkpoint, steps)).color, color);
  await lumenflow(['post', checkpoint, '-o', 'a.exr'], folder);
  await lumenflow(['post', 'a.exr', '-s', '2', '--post', 'resize=8x6', '-o', 'b.pfm'], folder);
  t.is(bitsOf(await readImage(join(folder, 'b.pfm'))), bitsOf({ color }));
});

test.serial('post keeps the scene’s exposure for a PNG alone, unless the caller gives one', async (t) => {
  const folder = scratchFolder(t);
  const checkpoint = join(folder, 'a.ckpt');
  const filesOf = (name) => ['png', 'pfm'].map((extension) => join(folder, `${name}.${extension}`));
  const bytesOf = (name) => filesOf(name).map((file) => readFileSync(file));
  for (const exposure of [undefined, 2]) {
    await render({ ...scene, exposure: 0.1 }, { spp: 1, threads: 1, checkpoint, exposure, outputs: filesOf('a') });
    await post(checkpoint, { exposure, outputs: filesOf('b') });
    t.deepEqual(bytesOf('b'), bytesOf('a'));
  }
});

for (const integrator of Object.keys(SCHEDULES)) {
  test.serial(`merging weights ${integrator}’s estimates by their samples`, async (t) => {
    const folder = scratchFolder(t);
    const [a, b] = [
      await part(folder, { integrator, spp: 1, seed: 1 }),
      await part(folder, { integrator, spp: 3, seed: 2 }),
    ];
    const merged = await merge([a.checkpoint, b.checkpoint]);
    const expected = { ...a.frame, color: a.frame.color.map((value, at) => value / 4 + (b.frame.color[at] * 3) / 4) };
    near(t, compareFrames(merged, expected).rmse, 0, 1e-6);
  });
}

test.serial('two seeds merged have the error of one render with all their samples', async (t) => {
  const folder = scratchFolder(t);
  const view = { size: [96, 96], crop: [0, 24, 96, 72], maxDepth: 2 };
  const options = { ...view, sampler: 'independent' };
  const parts = [
    await part(folder, { ...options, spp: 4, seed: 1 }),
    await part(folder, { ...options, spp: 4, seed: 2 }),
  ];
  const merged = await merge(parts.map(({ checkpoint }) => checkpoint));
  t.is(merged.samples[0], 8);
  const truth = (await renderHere(scene, { ...view, spp: 32 })).color;
  const errorsOf = ({ color }) =>
    [...color].map((value, at) => (value - truth[at]) ** 2 / (truth[at] ** 2 + 0.01)).filter((_, at) => at % 3 === 0);
  const [ours, theirs] = [merged, await renderHere(scene, { ...options, spp: 8, seed: 3 })].map(errorsOf);
  // Pixels are sampled independently, so each counts as a run.
  agrees(t, estimateOf(ours), estimateOf(theirs), 0.3);
});

test.serial('merging refuses the same samples twice, and another scene', async (t) => {
  const folder = scratchFolder(t);
  const files = [];
  for (const options of [{ spp: 1 }, { spp: 2 }, { spp: 1, seed: 1, maxDepth: 2 }])
    files.push((await part(folder, options)).checkpoint);
  await t.throwsAsync(merge([files[0], files[1]]), { instanceOf: InputError, message: /same samples/ });
  await t.throwsAsync(merge([files[0], files[2]]), { instanceOf: InputError, message: /differs in the integrator/ });
  t.is((await lumenflow(['merge', files[0], files[0], '-o', 'a.exr'], folder)).code, 2);
});
