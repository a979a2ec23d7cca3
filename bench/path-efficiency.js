// How soon `path` is clean on each reference scene, against the better of the two samplers of Tungsten's path tracer.
// A scene file names the sampler of its reference, so both renderers are told theirs.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { best, efficiencies } from './support/efficiency.js';
import { meanRow, row } from './support/figures.js';

/** Long enough that the fifth of a second in which V8 optimises the kernel does not decide the result. */
const spp = 256;

export default async function pathEfficiency(options) {
  const rows = [];
  for (const entry of readdirSync(join(options.shared, 'references'), { withFileTypes: true })) {
    if (!entry.isDirectory()) continue;
    const [[ours], theirs] = await efficiencies(options, entry.name, [{ spp }], [{ spp }, { spp, sobol: false }]);
    rows.push(row(`efficiency of path, ${entry.name}`, 'Tungsten', ours, best(theirs), '1/s', 1));
  }
  return [...rows, meanRow('efficiency of path, geometric mean', rows, 2)];
}
