// How soon our best integrator is clean where the light is hard to find, against Tungsten's.
import { best, efficiencies, efficiencyRow } from './support/efficiency.js';

const spp = 128;
const OURS = ['guided', 'bdpt', 'vcm', 'pssmlt', 'mmlt', 'mlt'].map((integrator) => ({ integrator, spp }));
const THEIRS = [
  ...['path_tracer', 'bidirectional_path_tracer'].map((type) => ({ spp, integrator: { type } })),
  ...['kelemen_mlt', 'multiplexed_mlt'].map((type) => ({ spp, sobol: false, integrator: { type } })),
  // Few passes, since it may crash between two of them.
  { spp: 4, step: 1, sobol: false, integrator: { type: 'progressive_photon_map' } },
];

export default async function integrators(options) {
  const rows = [];
  for (const scene of ['ajar-door', 'glass-caustic']) {
    const [ours, theirs] = await efficiencies(options, scene, OURS, THEIRS);
    const measure = `efficiency of our best (${OURS[ours.indexOf(best(ours))].integrator}), ${scene}`;
    const rival = `Tungsten's best (${THEIRS[theirs.indexOf(best(theirs))].integrator.type})`;
    rows.push(efficiencyRow(measure, "Tungsten's path tracer", best(ours), theirs[0]));
    rows.push(efficiencyRow(measure, rival, best(ours), best(theirs)));
  }
  return rows;
}
