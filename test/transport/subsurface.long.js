import test from 'ava';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { BODIES, bodiesOnFloor, checkWaxRoom } from './subsurface-scenes.js';

for (const type of ['guided', 'photon', 'sppm', 'pssmlt']) {
  test.serial(`${type} sums the series of a glowing room of wax`, (t) => checkWaxRoom(t, type));
}

for (const [name, material] of Object.entries(BODIES)) {
  test.serial(`walks from the lights see ${name} bodies as the path tracer does`, async (t) => {
    const measure = (integrator, spp) => overSeeds({ ...bodiesOnFloor(material), integrator }, { spp, columns: 2 });
    const reference = await measure({ type: 'path' }, 512);
    agrees(t, await measure({ type: 'light' }, 512), reference, 0.08, 'light');
    agrees(t, await measure({ type: 'vcm', radius: 0.05 }, 256), reference, 0.05, 'vcm');
  });
}
