// How soon our best integrator is clean where the light is hard to find, against Tungsten's.
import { best, efficiencies } from './support/efficiency.js';
import { row } from './support/figures.js';

const spp = 128;
const OURS = ['guided', 'bdpt', 'vcm', 'pssmlt', 'mmlt', 'mlt'];
const THEIRS = ['path_tracer', 'bidirectional_path_tracer', 'kelemen_mlt', 'multiplexed_mlt'];

export default async function integrators(options) {
  const rows = [];
  for (const scene of ['ajar-door', 'glass-caustic']) {
    const [ours, theirs] = await efficiencies(
      options,
      scene,
      OURS.map((integrator) => ({ integrator, spp })),
      THEIRS.map((type) => ({ spp, sobol: type === 'path_tracer', integrator: { type } })),
    );
    const measure = `efficiency of our best (${OURS[ours.indexOf(best(ours))]}), ${scene}`;
    rows.push(row(measure, "Tungsten's path tracer", best(ours), theirs[0], '1/s', 10));
    rows.push(
      row(measure, `Tungsten's best (${THEIRS[theirs.indexOf(best(theirs))]})`, best(ours), best(theirs), '1/s', 1.5),
    );
  }
  return rows;
}
