// The integrators that start from the lights, against the path tracer.
import test from 'ava';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { MISPLACED_LIGHTS, STILL_LIFES } from './still-lifes.js';

const withIntegrator = (scene, integrator) => ({ ...scene, integrator: { ...scene.integrator, ...integrator } });
const render = (scene, integrator, spp) => renderHere(withIntegrator(scene, integrator), { spp });
/** The top and bottom halves. */
const measure = (scene, integrator, spp) => overSeeds(withIntegrator(scene, integrator), { spp, rows: 2 });

const references = new Map();
function pathTraced(scene) {
  if (!references.has(scene)) references.set(scene, measure(scene, { type: 'path' }, 384));
  return references.get(scene);
}

/** The noisiest of these comparisons still shows an error of this share; most show one of a few percent. */
const RESOLUTION = 0.2;

/** Light tracing's variance is infinite where a particle can scatter right in front of the lens. */
const isBeyond = (type, scene) => type === 'light' && scene.camera.medium !== undefined;

for (const [name, scene] of Object.entries(STILL_LIFES)) {
  test.serial(`light, bdpt and vcm agree with path: ${name}`, async (t) => {
    for (const [type, spp] of Object.entries({ light: 320, bdpt: 96, vcm: 64 })) {
      if (isBeyond(type, scene)) continue;
      const measured = await measure(scene, { type }, spp);
      agrees(t, measured, await pathTraced(scene), RESOLUTION, type);
      t.is(measured.warnings, '');
    }
  });
}

for (const [name, scene] of Object.entries(MISPLACED_LIGHTS)) {
  test.serial(`where the medium is in doubt, bdpt and vcm side with path, and all warn: ${name}`, async (t) => {
    for (const type of ['bdpt', 'vcm']) {
      agrees(t, await measure(scene, { type }, 128), await pathTraced(scene), RESOLUTION, type);
    }
    for (const type of ['bdpt', 'vcm', 'light']) {
      t.regex((await render(scene, { type }, 16)).warnings, /disagree on which medium/);
    }
  });
}

test.serial('without direct sampling every kind of light still agrees with path', async (t) => {
  for (const name of ['many lights', 'two skies', 'two-sided, narrow and patterned lamps']) {
    const scene = STILL_LIFES[name];
    agrees(
      t,
      await measure(scene, { type: 'bdpt', directSampling: false }, 128),
      await pathTraced(scene),
      RESOLUTION,
      name,
    );
  }
});
