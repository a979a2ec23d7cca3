// The estimate of `--noise` over the true error, the root of the untrimmed relMSE. The references have noise of their
// own, which is unknown for their worst values, so the true error is taken from the differences between seeds.
import { compareFrames } from 'lumenflow';
import { referenceOf } from '../test/support/references.js';
import { geometricMean, row } from './support/figures.js';
import { ourRender } from './support/programs.js';

const CASES = [
  ['alpha-cutout', 'path', 32],
  ['checker-emitter', 'path', 100],
  ['cornell-box', 'path', 48],
  ['fog', 'path', 64],
  ['materialtest', 'path', 24],
  ['plastic', 'path', 100],
  ['rough-conductor', 'path', 40],
  ['spot-disk', 'path', 256],
  ['sun-cap', 'path', 64],
  ['sun-cap', 'path', 40, 'stratified'],
  ['spot-disk', 'path', 40, 'independent'],
  ['sun-cap', 'guided', 64],
  ['spot-disk', 'light', 64],
  ['cornell-box', 'bdpt', 40],
  ['spot-disk', 'vcm', 40],
  ['cornell-box', 'sppm', 40],
  ['cornell-box', 'pssmlt', 40],
  ['spot-disk', 'mmlt', 64],
  ['glass-caustic', 'mlt', 64],
];
/** So small that the count of samples ends each render. */
const NEVER = ['--noise', '1e-9'];

const mean = (values) => values.reduce((sum, each) => sum + each) / values.length;

/** Two pictures differ by twice the variance of each. That is measured against the reference's values. */
function relMseBetween(first, second, reference) {
  const color = reference.color.map((truth, at) => truth + first.color[at] - second.color[at]);
  return compareFrames({ ...reference, color }, reference).relMse / 2;
}

export default async function noise({ shared, seeds }) {
  const rows = [];
  for (const [name, integrator, spp, sampler = 'sobol'] of CASES) {
    const { scene, paired } = await referenceOf(shared, name);
    const runs = [];
    for (let seed = 1; seed <= Math.max(2, seeds); seed++)
      runs.push(await ourRender(scene, { integrator, spp, sampler, seed, flags: NEVER }));
    const [, reference] = paired(runs[0].frame);
    const errors = runs.map(({ frame }, at) => relMseBetween(frame, runs.at(at - 1).frame, reference));
    const [estimate, truth] = [runs.map(({ stats }) => stats.noise ** 2), errors].map((each) => Math.sqrt(mean(each)));
    rows.push(row(`--noise: ${name}, ${integrator}, ${sampler}, ${spp} spp`, 'the true error', estimate, truth, ''));
  }
  const ratio = geometricMean(rows.map((each) => each.ratio));
  return [...rows, row('--noise over the true error, geometric mean', 'exact', ratio, 1, '')];
}
