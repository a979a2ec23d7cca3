// How soon the Markov chains are clean: against Tungsten's, and with the manifold perturbation against without it.
import { fileURLToPath } from 'node:url';
import { compareFrames } from 'lumenflow';
import { best, efficiencies, efficiencyRow } from './support/efficiency.js';
import { interleaved, row } from './support/figures.js';
import { ourRender } from './support/programs.js';

const spp = 64;
const CAUSTIC = fileURLToPath(new URL('../fixtures/caustic-through-glass.json', import.meta.url));
const VEACH = ['bidirectional', 'lens', 'caustic', 'multi-chain'];
const CHAINS = ['pssmlt', 'mmlt', 'mlt'];

/** No other integrator makes a clean reference of this light, so the error is that between two seeds. */
async function causticEfficiency(mutations, seed) {
  const flags = ['--set', `integrator.mutations=${JSON.stringify(mutations)}`];
  const settings = { integrator: 'mlt', size: [96, 72], spp: 128, flags };
  const runs = [];
  for (const offset of [0, 1]) runs.push(await ourRender(CAUSTIC, { ...settings, seed: 2 * seed + offset }));
  const color = runs[0].frame.color.map((value, at) => (value + runs[1].frame.color[at]) / 2);
  const { relMse } = compareFrames(runs[0].frame, { ...runs[0].frame, color });
  return 1 / (relMse * (runs[0].seconds + runs[1].seconds));
}

export default async function metropolis(options) {
  const [ours, theirs] = await efficiencies(
    options,
    'ajar-door',
    CHAINS.map((integrator) => ({ integrator, spp })),
    ['kelemen_mlt', 'multiplexed_mlt'].map((type) => ({ spp, sobol: false, integrator: { type } })),
  );
  const [manifold, plain] = await interleaved(
    options.seeds,
    [[...VEACH, 'manifold'], VEACH].map((mutations) => (seed) => causticEfficiency(mutations, seed)),
  );
  return [
    ...CHAINS.map((name, at) =>
      efficiencyRow(`efficiency of ${name}, ajar-door`, "Tungsten's best MLT", ours[at], best(theirs)),
    ),
    row('efficiency of mlt with manifold, a caustic through glass', 'without it', manifold, plain, '1/s'),
  ];
}
