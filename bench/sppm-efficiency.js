// How soon `sppm` is clean on the water caustic, against Tungsten's progressive photon mapper.
import { best, efficiencies, efficiencyRow } from './support/efficiency.js';

/** The scene's own radius, α and count, with which its reference was made. */
const AS_WRITTEN = { integrator: 'sppm', spp: 2 };
const DEFAULTS = {
  integrator: 'sppm',
  spp: 6,
  flags: ['--set', 'integrator={"type":"sppm","maxDepth":8,"countCrossings":true}'],
};
/** Few passes, since it may crash between two of them. Ours take about as long. */
const TUNGSTEN = { spp: 4, step: 1, integrator: { type: 'progressive_photon_map' } };

export default async function sppmEfficiency(options) {
  const samplers = [TUNGSTEN, { ...TUNGSTEN, sobol: false }];
  const [ours, theirs] = await efficiencies(options, 'water-caustic', [AS_WRITTEN, DEFAULTS], samplers);
  return ['the scene’s settings', 'its own defaults'].map((settings, index) =>
    efficiencyRow(`efficiency of sppm with ${settings}, water-caustic`, 'Tungsten', ours[index], best(theirs)),
  );
}
