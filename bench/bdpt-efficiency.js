// How soon `bdpt` is clean on two caustics, against the better of the two samplers of Tungsten's bidirectional tracer.
import { best, efficiencies } from './support/efficiency.js';
import { row } from './support/figures.js';

const spp = 64;
const TUNGSTEN = { spp, integrator: { type: 'bidirectional_path_tracer' } };

export default async function bdptEfficiency(options) {
  const rows = [];
  for (const name of ['glass-caustic', 'volumetric-caustic']) {
    const samplers = [TUNGSTEN, { ...TUNGSTEN, sobol: false }];
    const [[ours], theirs] = await efficiencies(options, name, [{ integrator: 'bdpt', spp }], samplers);
    rows.push(row(`efficiency of bdpt, ${name}`, 'Tungsten', ours, best(theirs), '1/s', 1));
  }
  return rows;
}
