import assert from 'node:assert';
import { compareFrames, renderRounds } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { matchCheck, referenceOf } from '../support/references.js';

const QUICK = { 'ajar-door': 64, 'glass-caustic': 128, fog: 128, 'rough-dielectric': 64 };
const FULL = { 'cornell-box': 256, materialtest: 256, plastic: 256, 'sun-cap': 256, 'alpha-cutout': 256 };

/** By rays rather than seconds, so that a busy machine does not matter. Training rays count. */
function gainCheck(shared, name, min, set = {}) {
  const run = async () => {
    const { scene, paired } = await referenceOf(shared, name);
    const cost = async (integrator) => {
      const { frame, stats } = await lastValueFrom(renderRounds(scene, { integrator, spp: 64, set }));
      return compareFrames(...paired(await frame())).trimmedRelMse * stats.rays;
    };
    const gain = (await cost('path')) / (await cost('guided'));
    const note = `${gain.toFixed(1)} times less error for each ray`;
    assert(gain >= min, note);
    return note;
  };
  return { name: `guided beats path on ${name}`, run };
}

export default (shared) => [
  ...Object.entries({ ...QUICK, ...(process.env.LUMENFLOW_FULL ? FULL : {}) }).map(([name, spp]) =>
    matchCheck(shared, name, { integrator: 'guided', spp }),
  ),
  gainCheck(shared, 'ajar-door', 8),
  // Light sampling brings specular connections, which find this caustic with no guide.
  gainCheck(shared, 'glass-caustic', 5, { 'integrator.lightSampling': false }),
];
