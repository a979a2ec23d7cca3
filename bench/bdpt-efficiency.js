// How soon `bdpt` is clean on two caustics, against Tungsten's. Each gets the better of its two samplers.
import { best, efficiencies, efficiencyRow } from './support/efficiency.js';

const spp = 64;
const OURS = ['sobol', 'independent'].map((sampler) => ({ integrator: 'bdpt', spp, flags: ['--sampler', sampler] }));
const TUNGSTEN = { spp, integrator: { type: 'bidirectional_path_tracer' } };

export default async function bdptEfficiency(options) {
  const rows = [];
  for (const name of ['glass-caustic', 'volumetric-caustic']) {
    const samplers = [TUNGSTEN, { ...TUNGSTEN, sobol: false }];
    const [ours, theirs] = await efficiencies(options, name, OURS, samplers);
    rows.push(efficiencyRow(`efficiency of bdpt, ${name}`, 'Tungsten', best(ours), best(theirs)));
  }
  return rows;
}
