import { MUTATIONS } from '../../dist/domain/scene/integrator.js';
import { matchCheck } from '../support/references.js';

const SCENES = ['cornell-box', 'glass-caustic', 'ajar-door', 'fog'];

const withMutations = (...mutations) => ({ integrator: 'mlt', set: { 'integrator.mutations': mutations } });
const EVERY_MUTATION = withMutations(...MUTATIONS);
const UNIDIRECTIONAL = { integrator: 'pssmlt', set: { 'integrator.bidirectional': false } };
const TWO_STAGE = { integrator: 'mlt', set: { 'integrator.twoStage': true, 'integrator.separateDirect': false } };

const QUICK = [
  ['cornell-box', { ...UNIDIRECTIONAL, spp: 32 }],
  ['cornell-box', { ...TWO_STAGE, spp: 128 }],
  ['glass-caustic', { integrator: 'pssmlt', spp: 64 }],
  ['glass-caustic', { ...EVERY_MUTATION, spp: 512 }],
  ['ajar-door', { integrator: 'pssmlt', spp: 96 }],
  ['ajar-door', { ...EVERY_MUTATION, spp: 512 }],
  ['fog', { integrator: 'mmlt', spp: 320 }],
  ['fog', { ...EVERY_MUTATION, spp: 320 }],
];

const SETTINGS = [
  { integrator: 'pssmlt' },
  UNIDIRECTIONAL,
  { integrator: 'mmlt' },
  TWO_STAGE,
  ...MUTATIONS.map((mutation) => withMutations(...new Set(['bidirectional', mutation]))),
];
const FULL = SCENES.flatMap((name) =>
  SETTINGS.flatMap((options) => [1, 2].map((seed) => [name, { ...options, spp: 1024, seed }])),
);

export default (shared) =>
  (process.env.LUMENFLOW_FULL ? FULL : QUICK).map(([name, options]) => matchCheck(shared, name, options));
