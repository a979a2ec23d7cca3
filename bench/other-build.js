// This build against another build of Lumenflow, whose dist/bin/lumenflow.js is named by --other.
// Each pair of runs has one seed, and the builds take turns to go first. Intervals are 95%, over the pairs.
import { join } from 'node:path';
import { geometricMean, meanRatio } from './support/figures.js';
import { MAIN, ourRender, UNSPLIT } from './support/programs.js';

const CAUSTIC = 'references/glass-caustic';

/** Each takes one or two seconds on one thread. */
const TRACING = {
  'path, cornell-box': ['references/cornell-box', { spp: 128, flags: UNSPLIT }],
  'path, materialtest': ['references/materialtest', { spp: 64, flags: UNSPLIT }],
  'path, fog': ['references/fog', { spp: 64, flags: UNSPLIT }],
  'path, staircase': ['corpus/tungsten/staircase', { spp: 6, size: [180, 320] }],
  ...Object.fromEntries(
    Object.entries({ guided: 48, light: 64, sppm: 32, bdpt: 32, vcm: 16, pssmlt: 16, mlt: 48 }).map(
      ([integrator, spp]) => [`${integrator}, glass-caustic`, [CAUSTIC, { integrator, spp }]],
    ),
  ),
};
/** These are timed from the start of the process to its end, on two threads. */
const COMMANDS = {
  '64x64, one sample': ['references/cornell-box', { spp: 1, size: [64, 64], threads: 2 }],
  'a scene of 8 MB, one sample': ['references/materialtest', { spp: 1, threads: 2 }],
  '1920x1080, two samples': ['references/cornell-box', { spp: 2, size: [1920, 1080], threads: 2 }],
};

async function compare(measure, [scene, settings], clock, { shared, other, seeds }) {
  const pairs = [];
  for (let seed = 1; seed <= seeds; seed++) {
    const seconds = new Map();
    for (const main of seed % 2 ? [MAIN, other] : [other, MAIN])
      seconds.set(main, (await ourRender(join(shared, scene, 'scene.json'), { ...settings, seed, main }))[clock]);
    pairs.push([seconds.get(MAIN), seconds.get(other)]);
  }
  const [ours, theirs] = [0, 1].map((side) => geometricMean(pairs.map((pair) => pair[side])));
  const ratios = pairs.map(([own, others]) => others / own);
  return { measure, peer: 'the other build', ours, theirs, unit: 's', ratios, ...meanRatio(ratios) };
}

export default async function otherBuild(options) {
  if (!options.other) return [];
  const rows = [];
  for (const [name, job] of Object.entries(TRACING)) rows.push(await compare(name, job, 'seconds', options));
  const bySeed = rows[0].ratios.map((_, pair) => geometricMean(rows.map(({ ratios }) => ratios[pair])));
  const [ours, theirs] = ['ours', 'theirs'].map((side) => geometricMean(rows.map((row) => row[side])));
  rows.push({ ...rows[0], measure: 'geometric mean of those', ours, theirs, ...meanRatio(bySeed) });
  for (const [name, job] of Object.entries(COMMANDS))
    rows.push(await compare(`whole command, ${name}`, job, 'wholeSeconds', options));
  return rows;
}
