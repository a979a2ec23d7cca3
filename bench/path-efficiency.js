// How soon `path` is clean on each reference scene, against the better of the two samplers of Tungsten's path tracer.
// A scene file names the sampler of its reference, so both renderers are told theirs.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { best, efficiencies, efficiencyRow, meanEfficiencyRow } from './support/efficiency.js';

/** Long enough that the fifth of a second in which V8 optimises the kernel does not decide the result. */
const spp = 256;
/** Splitting about doubles a pass's cost, and longer runs favour Sobol points. So half the passes are measured too. */
const OURS = [{ spp }, { spp: spp / 2 }, { spp, flags: ['--set', 'integrator.splitting=false'] }];
const THEIRS = [{ spp }, { spp, sobol: false }];
/** The two renderers converge to different pictures of a steep bump. */
const BY_SEEDS = ['bump'];

export default async function pathEfficiency(options) {
  const [rows, halved, split] = [[], [], []];
  for (const entry of readdirSync(join(options.shared, 'references'), { withFileTypes: true })) {
    const { name } = entry;
    if (!entry.isDirectory() || options.scenes?.includes(name) === false) continue;
    const bySeeds = BY_SEEDS.includes(name);
    const [[ours, half, even], theirs] = await efficiencies(options, name, OURS, THEIRS, { bySeeds });
    rows.push(efficiencyRow(`efficiency of path, ${name}`, 'Tungsten', ours, best(theirs)));
    halved.push(efficiencyRow(name, 'Tungsten', half, best(theirs)));
    split.push(efficiencyRow(`efficiency of splitting, ${name}`, 'without it', half, even));
  }
  split.sort((a, b) => a.ratio - b.ratio);
  return [
    ...rows,
    meanEfficiencyRow('efficiency of path, geometric mean', rows),
    meanEfficiencyRow(`the same, with ours at ${spp / 2} spp`, halved),
    split.at(-1),
    split[0],
    meanEfficiencyRow('efficiency of splitting, geometric mean', split),
  ];
}
