// What users stored with format version 1 must open in every later release. Never make these files anew.
import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { post, renderRounds } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { scratchFolder } from './support/command.js';
import { mean } from './support/frames.js';
import { allNear, near } from './support/near.js';
import { agrees, overSeeds } from './support/over-seeds.js';

const FOLDER = fileURLToPath(new URL('../fixtures/version-1', import.meta.url));
const SCENE = join(FOLDER, 'scene.json');
/** What the checkpoints were made with, besides their integrator. */
const SETTINGS = {
  photon: { 'integrator.photons': 200 },
  pssmlt: { 'integrator.chains': 8 },
  mmlt: { 'integrator.chains': 8 },
  mlt: { 'integrator.chains': 8 },
};
const STORED_SPP = 16;
/** Four standard errors of the release's `guided`, over 16 seeds. Today's is less noisy, so its spread is no measure of that. */
const RELEASE_TOLERANCES = { guided: 0.059 };

test.serial('the scene opens without a warning, and is still a furnace', async (t) => {
  const measured = await overSeeds(SCENE, { spp: 256 });
  t.is(measured.warnings, '');
  agrees(t, measured, 1, 0.02);
});

const checkpoints = readdirSync(FOLDER).filter((name) => name.endsWith('.ckpt'));

test('there is a checkpoint for each of the release’s 13 integrators', (t) => {
  t.is(checkpoints.length, 13);
});

/** The mean of a picture like a stored one, and how far such a picture may be from it: four standard errors. */
async function expectationOf({ integrator, set }, seeds = 16) {
  const quicker = set?.['integrator.chains'] ? { ...set, 'integrator.startupSamples': 1024 } : set;
  const means = (await overSeeds(SCENE, { integrator, set: quicker, seeds, spp: seeds * STORED_SPP })).runs.flat();
  const expected = means.reduce((sum, value) => sum + value) / seeds;
  const variance = means.reduce((sum, value) => sum + (value - expected) ** 2, 0) / (seeds - 1);
  return [expected, 4 * Math.sqrt(variance * (1 + 1 / seeds))];
}

for (const name of checkpoints) {
  test.serial(`${name} opens and resumes`, async (t) => {
    const integrator = name.replace('.ckpt', '');
    const checkpoint = join(scratchFolder(t), name);
    copyFileSync(join(FOLDER, name), checkpoint);
    const options = { integrator, set: SETTINGS[integrator], threads: 1 };
    const resumed = (spp) => lastValueFrom(renderRounds(SCENE, { ...options, checkpoint, resume: true, spp }));
    const stored = await post(checkpoint);
    t.is((await resumed(1)).stats.spp, STORED_SPP);
    const [expected, tolerance] = await expectationOf(options);
    near(t, mean(stored), expected, RELEASE_TOLERANCES[integrator] ?? tolerance, 'the stored picture');
    near(t, mean(await (await resumed(2 * STORED_SPP)).frame()), expected, tolerance, 'the resumed picture');
  });
}

test('every channel of a stored film is migrated', async (t) => {
  const { albedo, normal, depth, keep, samples, variance, color } = await post(join(FOLDER, 'path.ckpt'));
  allNear(t, samples, STORED_SPP, 0, 'samples');
  allNear(t, keep, 0, 0, 'keep');
  // The top left pixel sees the unit sphere from (0, 0, 0.6). Its depth and normal are near those of its centre.
  near(t, albedo, [0.5, 0.5, 0.5], 0, 'albedo');
  const slope = (7 / 8) * Math.tan((50 * Math.PI) / 180);
  const direction = [-slope, slope, -1].map((value) => value / Math.hypot(slope, slope, 1));
  const along = -0.6 * direction[2];
  const distance = along + Math.sqrt(along ** 2 + 1 - 0.6 ** 2);
  near(t, depth, distance, 0.01, 'depth');
  near(t, normal, [-distance * direction[0], -distance * direction[1], -0.6 - distance * direction[2]], 0.01, 'normal');
  // The true radiance is 1, so the variance should account for the squared error.
  const sum = (values) => values.reduce((total, value) => total + value);
  t.true(sum(variance) > sum(color.map((value) => (value - 1) ** 2)) / 2 && Math.max(...variance) < 1 / STORED_SPP);
});
