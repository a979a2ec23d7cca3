// Rooms that only the sky lights, with no portal marked: this build against the one that --other names.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { compareFrames } from 'lumenflow';
import { room } from '../test/support/rooms.js';
import { efficiencyRow, meanEfficiencyRow } from './support/efficiency.js';
import { inTurn, median } from './support/figures.js';
import { inScratch, ourRender } from './support/programs.js';

const GROUND = {
  type: 'quad',
  material: { type: 'lambert', albedo: 0.3 },
  transform: { scale: 60, translate: [0, -0.3, 0] },
};
const ROOMS = {
  'the sky': {},
  'the sky, with glass and a ground outside': { pane: { type: 'thin-glass' }, shapes: [GROUND] },
  'sun and sky': {
    lights: [
      { type: 'environment', radiance: 3 },
      { type: 'directional', direction: [1, -0.5, -0.5], angle: 0.5, irradiance: 30 },
    ],
  },
};
const SETTINGS = { size: [128, 96], spp: 128 };

async function compare(name, scene, { other, seeds }) {
  const runs = await inTurn(seeds, [
    (seed) => ourRender(scene, { ...SETTINGS, seed }),
    (seed) => ourRender(scene, { ...SETTINGS, seed, main: other }),
  ]);
  const { meanRatio } = compareFrames(runs[0][0].frame, runs[1][0].frame);
  if (Math.abs(meanRatio - 1) > 0.01) throw new Error(`our picture's mean is ${meanRatio} of the other build's`);
  const { frame: converged } = await ourRender(scene, { ...SETTINGS, spp: 8 * SETTINGS.spp, seed: 0, threads: 0 });
  const [ours, theirs] = runs.map((own) => {
    // The converged picture's noise adds about an eighth to our error, and less to theirs. It is not taken off.
    const scores = own.map(({ frame, seconds }) => ({ ...compareFrames(frame, converged), seconds }));
    const efficiency = (error) => median(scores.map((score) => 1 / (score[error] * score.seconds)));
    return { trimmed: efficiency('trimmedRelMse'), untrimmed: efficiency('relMse') };
  });
  return efficiencyRow(`efficiency of path through a window, under ${name}`, 'the other build', ours, theirs);
}

export default function skyLitRoom(options) {
  if (!options.other) return [];
  return inScratch(async (folder) => {
    const rows = [];
    for (const [name, fields] of Object.entries(ROOMS)) {
      const scene = join(folder, 'room.json');
      await writeFile(scene, JSON.stringify(room({ thickness: 0.2, ...fields })));
      rows.push(await compare(name, scene, options));
    }
    return [...rows, meanEfficiencyRow('geometric mean of those', rows)];
  });
}
