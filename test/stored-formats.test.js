// What users stored with format version 1 must open in every later release. Never make these files anew.
import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { post, render, renderRounds } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { scratchFolder } from './support/command.js';
import { mean } from './support/frames.js';
import { near } from './support/near.js';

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

test.serial('the scene opens without a warning, and is still a furnace', async (t) => {
  near(t, mean(await render(SCENE, { spp: 256, threads: 1, onWarning: ({ message }) => t.fail(message) })), 1, 0.02);
});

const checkpoints = readdirSync(FOLDER).filter((name) => name.endsWith('.ckpt'));

test('there is a checkpoint for each of the release’s 13 integrators', (t) => {
  t.is(checkpoints.length, 13);
});

for (const name of checkpoints) {
  test.serial(`${name} opens and resumes`, async (t) => {
    const integrator = name.replace('.ckpt', '');
    const checkpoint = join(scratchFolder(t), name);
    copyFileSync(join(FOLDER, name), checkpoint);
    const options = { integrator, set: SETTINGS[integrator], threads: 1 };
    const resumed = (spp) => lastValueFrom(renderRounds(SCENE, { ...options, checkpoint, resume: true, spp }));
    const stored = await post(checkpoint);
    t.is((await resumed(1)).stats.spp, STORED_SPP);
    const fresh = mean(await render(SCENE, { ...options, spp: 2 * STORED_SPP }));
    near(t, mean(stored), fresh, 0.15 * fresh, 'the stored picture');
    near(t, mean(await (await resumed(2 * STORED_SPP)).frame()), fresh, 0.15 * fresh, 'the resumed picture');
  });
}
