import assert from 'node:assert';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { compareFrames, render } from 'lumenflow';
import { run as postProcessed } from '../post/support.js';
import { referenceOf } from '../support/references.js';

const MIN_GAINS = { denoise: 4, oidn: 8 };
const SETTINGS = { integrator: 'path', spp: 16, aovs: ['albedo', 'normal', 'variance'] };

async function renderAll(shared) {
  const folders = readdirSync(join(shared, 'references'), { withFileTypes: true }).filter((entry) =>
    entry.isDirectory(),
  );
  const renders = [];
  for (const { name } of folders) {
    const { scene, paired } = await referenceOf(shared, name);
    renders.push({
      name,
      noisy: await render(scene, SETTINGS),
      errorOf: (frame) => compareFrames(...paired(frame)).relMse,
    });
  }
  return renders;
}

export default (shared) => {
  let rendering;
  return Object.entries(MIN_GAINS).map(([step, min]) => ({
    name: `${step} cuts relMSE at 16 spp at least ${min} times`,
    run: async () => {
      rendering ??= renderAll(shared);
      const gains = [];
      for (const { name, noisy, errorOf } of await rendering) {
        gains.push({ name, gain: errorOf(noisy) / errorOf(await postProcessed(noisy, step)) });
      }
      const mean = Math.exp(gains.reduce((sum, { gain }) => sum + Math.log(gain), 0) / gains.length);
      const [worst] = gains.sort((a, b) => a.gain - b.gain);
      const note = `${mean.toFixed(1)} times in the geometric mean; least on ${worst.name}, ${worst.gain.toFixed(2)}`;
      assert(mean >= min, note);
      return note;
    },
  }));
};
