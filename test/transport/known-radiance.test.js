import test from 'ava';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { BLUR, OFFSET, QUICK_CASES, testRadiances } from './known-radiance.js';

testRadiances(QUICK_CASES);

for (const type of ['bdpt', 'vcm']) {
  for (const sampler of ['sobol', 'stratified', 'independent']) {
    test.serial(`${type} leaves no firefly from a point light with the ${sampler} sampler`, async (t) => {
      const { scene } = QUICK_CASES['a point light in a sphere'];
      const first = await renderHere(scene, { integrator: type, spp: 1, sampler });
      t.true(Math.max(...first.color) < 5, `the brightest value is ${Math.max(...first.color)}`);
      const bias = type === 'vcm' ? BLUR : OFFSET;
      agrees(t, await overSeeds(scene, { integrator: type, spp: 64, sampler, bias }), 1, 0.01);
    });
  }
}
