import { integrator } from '../../dist/domain/scene/integrator.js';
import { entriesOf } from '../../dist/domain/scene/table.js';

/** Each entry of the table of integrators: its traits, and the `options` of its example. */
export const INTEGRATORS = Object.entries(entriesOf(integrator)).map(([type, { example, physical, biased }]) => ({
  type,
  options: { type, ...example },
  physical,
  biased,
}));

export const PHYSICAL = INTEGRATORS.filter(({ physical }) => physical);

const CHAINS = { startupSamples: 256 };
/** Options that shorten an integrator's preparation, for tests that render with many seeds. */
export const QUICK_START = { photon: { photons: 2000 }, pssmlt: CHAINS, mmlt: CHAINS, mlt: CHAINS };
