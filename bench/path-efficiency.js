// How soon `path` is clean on each reference scene, against the better of the two samplers of Tungsten's path tracer.
// A scene file names the sampler of its reference, so both renderers are told theirs.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { best, efficiencies } from './support/efficiency.js';
import { meanRow, row } from './support/figures.js';

/** Long enough that the fifth of a second in which V8 optimises the kernel does not decide the result. */
const spp = 256;
const OURS = [{ spp }, { spp, flags: ['--set', 'integrator.splitting=true'] }];
const THEIRS = [{ spp }, { spp, sobol: false }];

export default async function pathEfficiency(options) {
  const rows = [];
  const split = [];
  for (const entry of readdirSync(join(options.shared, 'references'), { withFileTypes: true })) {
    if (!entry.isDirectory()) continue;
    const [[ours, splitting], theirs] = await efficiencies(options, entry.name, OURS, THEIRS);
    split.push(row(`efficiency of path with splitting, ${entry.name}`, 'without it', splitting, ours, '1/s'));
    rows.push(row(`efficiency of path, ${entry.name}`, 'Tungsten', ours, best(theirs), '1/s'));
  }
  split.sort((a, b) => a.ratio - b.ratio);
  const splitMean = meanRow('efficiency of path with splitting, geometric mean', split);
  return [...rows, meanRow('efficiency of path, geometric mean', rows), split.at(-1), split[0], splitMean];
}
