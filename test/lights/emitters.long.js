import { LAYERED, testEmitters } from './emitters.js';

const INTEGRATORS = [
  ...['vcm', 'light', 'sppm', 'whitted'].map((type) => ({ type })),
  { type: 'mlt', separateDirect: false },
  { type: 'bdpt', directSampling: false },
];
const names = ['a half-clear lamp', 'a sheet whose faces differ', ...LAYERED];

testEmitters({ type: 'bdpt' }, { spp: 64, resolution: 0.05 });
for (const options of INTEGRATORS) testEmitters(options, { spp: 32, resolution: 0.1, names });
