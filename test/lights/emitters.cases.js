import { LAYERED, testEmitters } from './emitters.js';

const names = [
  'a half-clear lamp',
  'an invisible lamp',
  'a sheet whose back alone emits',
  'an unlit cut-out',
  ...LAYERED,
];

testEmitters({ type: 'path' }, { spp: 64, resolution: 0.1, names });
testEmitters({ type: 'bdpt' }, { spp: 64, resolution: 0.1, names: LAYERED });
