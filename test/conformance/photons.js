import { matchCheck } from '../support/references.js';

/** The scene asks for 100 000 particles a pass, so a few passes carry much light. */
const WATER = { integrator: 'sppm', spp: 24 };
const SLOWER = ['cornell-box', 'glass-caustic', 'fog', 'plastic', 'rough-conductor', 'spot-disk', 'sun-cap', 'bump'];

export default (shared) => [
  matchCheck(shared, 'water-caustic', WATER),
  matchCheck(shared, 'glass-caustic', { integrator: 'photon', spp: 32 }),
  ...(process.env.LUMENFLOW_FULL
    ? [
        ...[...SLOWER, 'volumetric-caustic'].map((name) => matchCheck(shared, name, { integrator: 'sppm' })),
        ...[...SLOWER, 'water-caustic'].map((name) => matchCheck(shared, name, { integrator: 'photon', spp: 128 })),
      ]
    : []),
];
