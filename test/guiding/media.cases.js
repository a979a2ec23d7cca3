import test from 'ava';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { grey } from '../support/scenes.js';

const [SCATTERING, GAP, FOOT] = [0.02, 0.1, 2];

/** One thin beam of rays in endless haze, passing a lamp. */
const haze = (more) => ({
  camera: { position: [0, 0, FOOT], target: [0, 0, 0], fov: 0.01, medium: 'haze' },
  film: { width: 16, height: 16 },
  media: { haze: { scattering: SCATTERING, absorption: 0 } },
  ...more,
});

/** By the midpoint rule. */
function singleScattering() {
  const step = 1e-3;
  let sum = 0;
  for (let along = step / 2; along < 200; along += step) {
    const distance = Math.hypot(along - FOOT, GAP);
    sum += (SCATTERING * Math.exp(-SCATTERING * (along + distance)) * step) / (4 * Math.PI * distance ** 2);
  }
  return sum;
}

for (const integrator of ['path', 'guided']) {
  test.serial(`${integrator} finds a lamp's halo in thin haze with very few samples`, async (t) => {
    const lights = [{ type: 'point', position: [GAP, 0, 0], intensity: 1, medium: 'haze' }];
    const frame = await renderHere(haze({ lights }), { integrator, maxDepth: 2, spp: 16 });
    const expected = singleScattering();
    agrees(t, await overSeeds(haze({ lights }), { integrator, maxDepth: 2, spp: 16 * 16, seeds: 16 }), expected, 0.005);
    // Free flights alone would end near the lamp once in 150 samples.
    t.true(frame.color.every((value) => Math.abs(value / expected - 1) < 0.25));
  });

  test.serial(`${integrator} keeps the radiance of a glowing shell around clear fog`, async (t) => {
    const shell = { type: 'sphere', radius: 3, flipNormals: true, material: grey(0), emission: { radiance: 1 } };
    const scene = haze({ shapes: [shell], media: { haze: { scattering: [0.1, 0.2, 0.4], absorption: 0 } } });
    agrees(t, await overSeeds(scene, { integrator, spp: 16 * 16, seeds: 16 }), 1, 0.01);
  });
}
