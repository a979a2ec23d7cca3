import assert from 'node:assert';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { compareFrames, render } from 'lumenflow';
import { matchCheck, referenceOf } from '../support/references.js';

const QUICK = {
  bdpt: [
    'cornell-box',
    'glass-caustic',
    'volumetric-caustic',
    'ajar-door',
    'fog',
    'bump',
    'spot-disk',
    'sun-cap',
    'thinlens-blades',
  ],
  vcm: ['water-caustic', 'glass-caustic', 'volumetric-caustic', 'alpha-cutout', 'rough-conductor'],
};
/** Its floor is lit and seen through water, by a lamp too small to hit: only merging finds that. */
const BEYOND_BDPT = 'water-caustic';

/** Once the reference's own noise is taken off, sixteen times the samples leave about a sixteenth of the error. */
function convergenceCheck(shared, name, integrator) {
  const run = async () => {
    const { scene, facts, paired } = await referenceOf(shared, name);
    const errorAt = async (spp) =>
      compareFrames(...paired(await render(scene, { integrator, spp, sampler: 'independent' }))).relMse -
      facts.reference_noise_relmse;
    const ratio = (await errorAt(8)) / (await errorAt(128));
    const note = `16 times the samples give 1/${ratio.toFixed(1)} of the error`;
    assert(ratio > 12 && ratio < 21, note);
    return note;
  };
  return { name: `the error of ${integrator} falls as 1/N on ${name}`, run };
}

export default (shared) => {
  const full = process.env.LUMENFLOW_FULL;
  const all = readdirSync(join(shared, 'references'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const matches = Object.entries(QUICK).flatMap(([integrator, quick]) =>
    (full ? all.map(({ name }) => name) : quick)
      .filter((name) => integrator === 'vcm' || name !== BEYOND_BDPT)
      .map((name) => matchCheck(shared, name, { integrator, spp: 64 })),
  );
  return [
    ...matches,
    convergenceCheck(shared, 'volumetric-caustic', 'bdpt'),
    convergenceCheck(shared, 'cornell-box', 'light'),
    ...(full ? [convergenceCheck(shared, 'cornell-box', 'bdpt')] : []),
  ];
};
