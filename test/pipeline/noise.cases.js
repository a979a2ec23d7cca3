import { join } from 'node:path';
import test from 'ava';
import { compareFrames, InputError, render, renderRounds } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { scratchFolder } from '../support/command.js';
import { bitsOf } from '../support/frames.js';
import { near } from '../support/near.js';
import { rendererHere, renderHere } from '../support/render-here.js';
import { diffuseBox, SHORT_PREPARATION } from '../support/scenes.js';

// The lamp is cropped away: a pixel that no sample has yet found it in cannot know what it lacks.
const BOX = { ...diffuseBox({ width: 24, height: 24, crop: [0, 8, 24, 16] }), integrator: { maxDepth: 3 } };
const SEEDS = 8;
/** So small that no render stops by it. */
const NEVER = 1e-9;

const lastRound = (options) => lastValueFrom(renderRounds(BOX, { threads: 1, ...options }));
const rootMeanSquare = (values) => Math.sqrt(values.reduce((sum, each) => sum + each ** 2, 0) / values.length);

/** The root of the relMSE of one frame, from the differences between frames of several seeds. */
function errorBetween(frames) {
  const errors = frames[0].color.map((_, at) => {
    const values = frames.map((frame) => frame.color[at]);
    const truth = values.reduce((sum, each) => sum + each) / values.length;
    return rootMeanSquare(values.map((each) => each - truth)) ** 2 / (truth ** 2 + 0.01);
  });
  return Math.sqrt(((errors.reduce((sum, each) => sum + each) / errors.length) * frames.length) / (frames.length - 1));
}

const CASES = [
  { integrator: 'path', spp: 16 },
  { integrator: 'path', spp: 27 },
  { integrator: 'path', spp: 40, sampler: 'stratified' },
  { integrator: 'path', spp: 20, sampler: 'independent' },
  { integrator: 'path', spp: 128, adaptive: 0.05 },
  { integrator: 'ao', spp: 56 },
  { integrator: 'light', spp: 48 },
  { integrator: 'bdpt', spp: 20 },
  { integrator: 'pssmlt', spp: 32 },
];

for (const { spp, ...options } of CASES) {
  test(`the estimate of noise is the true error: ${Object.entries(options).flat().join(' ')}, ${spp} spp`, async (t) => {
    const renderer = await rendererHere(BOX, { ...options, noise: NEVER, set: SHORT_PREPARATION[options.integrator] });
    const frames = Array.from({ length: SEEDS }, (_, seed) => renderer(spp, seed));
    const ratio = rootMeanSquare(frames.map((frame) => frame.noise())) / errorBetween(frames);
    near(t, ratio, 1, 0.15);
  });
}

// Only photons light this picture. Its noise alone is an eighth of its error, and the blur is known only roughly.
test('the estimate of noise counts the blur of a large radius', async (t) => {
  const box = diffuseBox({ width: 64, height: 64, crop: [0, 16, 64, 48] });
  const depths = { minDepth: 3, maxDepth: 3 };
  const integrator = { type: 'sppm', radius: 0.8, particles: 3000, ...depths };
  const frame = await renderHere({ ...box, integrator }, { spp: 64, noise: NEVER });
  const truth = await renderHere({ ...box, integrator: depths }, { spp: 64 });
  near(t, frame.noise() / Math.sqrt(compareFrames(frame, truth).relMse), 1, 0.6);
});

test.serial('a render stops by its noise at the same pass however it is resumed, and with the same bits', async (t) => {
  const checkpoint = join(scratchFolder(t), 'box.ckpt');
  const options = { integrator: 'bdpt', noise: 0.03 };
  const whole = await lastRound(options);
  const { spp, noise } = whole.stats;
  t.true(spp > 32 && noise < 0.03 && noise > 0.8 * 0.03, `${noise} at ${spp} spp`);
  await lastRound({ ...options, checkpoint, spp: spp - 9 });
  t.like((await lastRound({ ...options, checkpoint, threads: 2 })).stats, { spp, noise });
  t.like((await lastRound({ ...options, checkpoint })).stats, { spp, noise }, 'a finished render takes no more passes');
  t.is(bitsOf(await whole.frame()), bitsOf(await render(BOX, { integrator: 'bdpt', spp, threads: 1 })));
});

test.serial('noise may first be given on resuming, and the render goes on until it has an estimate', async (t) => {
  const checkpoint = join(scratchFolder(t), 'box.ckpt');
  const options = { integrator: 'light', checkpoint };
  t.is((await lastRound({ ...options, spp: 63 })).state.snapshots, undefined);
  const { spp, noise } = (await lastRound({ ...options, noise: 10 })).stats;
  t.is(spp, 96);
  const fresh = (await rendererHere(BOX, { integrator: 'light', noise: NEVER }))(spp).noise();
  near(t, noise / fresh, 1, 0.15);
});

test.serial('noise is refused where the radius never shrinks', async (t) => {
  const refusal = { instanceOf: InputError, message: /noise.*never shrinks/ };
  await t.throwsAsync(lastRound({ noise: 0.1, integrator: 'photon' }), refusal);
  await t.throwsAsync(lastRound({ noise: 0.1, integrator: 'vcm', set: { 'integrator.alpha': 1 } }), refusal);
});
