import test from 'ava';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { BODIES, checkWaxRoom, spotlitBodies } from './subsurface-scenes.js';

for (const type of ['photon', 'sppm', 'pssmlt', 'mmlt']) {
  test.serial(`${type} sums the series of a glowing room of wax`, (t) => checkWaxRoom(t, type));
}

for (const [name, material] of Object.entries(BODIES)) {
  test.serial(`walks from the lights see ${name} bodies as the path tracer does`, async (t) => {
    // Deeper paths would include the spots' caustics, which the path tracer cannot find.
    const measure = (type, spp) =>
      overSeeds({ ...spotlitBodies(material), integrator: { type, maxDepth: 2 } }, { spp, columns: 2 });
    const reference = await measure('path', 2048);
    for (const type of ['light', 'bdpt']) agrees(t, await measure(type, 1024), reference, 0.08, type);
  });
}
