// Every physically based integrator keeps its precision far from the origin.

import test from 'ava';
import { add } from '../../dist/domain/matrix.js';
import { BALL, cameraAt, cubeRoom, FAR, FILM, farRoom, ORIGIN, SPOT, VAST_GROUND } from '../support/far-scenes.js';
import { agrees } from '../support/over-seeds.js';
import { grey } from '../support/scenes.js';
import { isFurnace, measure } from './far-means.js';
import { PHYSICAL } from './integrators.js';

for (const { type: integrator } of PHYSICAL) {
  test.serial(`${integrator}: a room is a furnace, whether it or a ball is far from the origin`, async (t) => {
    await isFurnace(t, farRoom(), integrator);
    await isFurnace(t, { camera: cameraAt(ORIGIN), shapes: [cubeRoom(ORIGIN), { ...BALL, center: FAR }] }, integrator);
  });
}

for (const { type: integrator } of PHYSICAL) {
  test.serial(`${integrator}: the sun’s light reaches a small subject on a vast ground, and bounces`, async (t) => {
    // An upright sheet in an overhead sun gets only the ground's light. The ground, of radiance 1, fills half its view.
    const sheet = {
      type: 'quad',
      material: grey(0.5),
      transform: { rotate: [90, 0, 0], translate: add(SPOT, [0, 0.5, 0]) },
    };
    const target = add(SPOT, [0, 0.5, 0]);
    const scene = {
      camera: { position: add(target, [0, 0, 2]), target, fov: 25 },
      film: FILM,
      shapes: [VAST_GROUND, sheet],
      lights: [{ type: 'directional', direction: [0, -1, 0], irradiance: 2 * Math.PI }],
      integrator: { maxDepth: 3 },
    };
    if (integrator === 'sppm') {
      // A tenth of its light would come by photons from the far ground, too rare to measure. A black wall hides that.
      const transform = { scale: [20, 1, 4], rotate: [90, 0, 0], translate: add(SPOT, [0, 0, 2.1]) };
      const walled = { ...scene, shapes: [...scene.shapes, { type: 'quad', material: grey(0), transform }] };
      return agrees(t, await measure(walled, 'sppm'), await measure(walled, 'path'), 0.1);
    }
    // The far ground gets few photons, which leaves the sheet 6% too dark with 2000 of them and 2% with 16,000.
    const measured = await measure(scene, integrator, integrator === 'photon' ? 0.065 : undefined);
    agrees(t, measured, 0.25, integrator === 'light' ? 0.16 : 0.1);
  });
}
