// How soon the integrators for hard light are clean, against Tungsten's. Each runs for a few seconds.
import { best, efficiencies } from './support/efficiency.js';
import { row } from './support/figures.js';

const spp = 32;
const OURS = ['guided', 'bdpt', 'vcm', 'pssmlt', 'mmlt', 'mlt'];
const CHAINS = ['pssmlt', 'mmlt', 'mlt'];
const THEIRS = {
  path: 'path_tracer',
  bdpt: 'bidirectional_path_tracer',
  kelemen: 'kelemen_mlt',
  multiplexed: 'multiplexed_mlt',
};

const theirSettings = (name) => ({ spp, sobol: name === 'path', integrator: { type: THEIRS[name] } });

/** Efficiencies by the integrator's name: ours, then Tungsten's. */
async function contest(options, scene, ours, theirs) {
  const scores = await efficiencies(
    options,
    scene,
    ours.map((integrator) => ({ integrator, spp })),
    theirs.map(theirSettings),
  );
  return [ours, theirs].map((names, side) =>
    Object.fromEntries(names.map((name, index) => [name, scores[side][index]])),
  );
}

function bestRow(scene, ours, among, peer, theirs, target) {
  const [winner] = among.toSorted((a, b) => ours[b] - ours[a]);
  return row(
    `efficiency on ${scene}, ${among.length > 1 ? `our best (${winner})` : winner}`,
    peer,
    ours[winner],
    best(theirs),
    '1/s',
    target,
  );
}

export default async function integrators(options) {
  const rows = [];
  for (const scene of ['ajar-door', 'glass-caustic']) {
    const [ours, theirs] = await contest(options, scene, OURS, Object.keys(THEIRS));
    rows.push(bestRow(scene, ours, OURS, "Tungsten's path tracer", [theirs.path], 10));
    rows.push(bestRow(scene, ours, OURS, "Tungsten's best", Object.values(theirs), 1.5));
    if (scene === 'ajar-door')
      rows.push(bestRow(scene, ours, CHAINS, "Tungsten's best MLT", [theirs.kelemen, theirs.multiplexed], 1));
    else rows.push(bestRow(scene, ours, ['bdpt'], "Tungsten's BDPT", [theirs.bdpt], 1));
  }
  const [ours, theirs] = await contest(options, 'volumetric-caustic', ['bdpt'], ['bdpt']);
  rows.push(bestRow('volumetric-caustic', ours, ['bdpt'], "Tungsten's BDPT", [theirs.bdpt], 1));
  return rows;
}
