import test from 'ava';
import { buildBvh, decodeScene, jobOf } from 'lumenflow';
import { integrator } from '../../dist/domain/scene/integrator.js';
import { entriesOf } from '../../dist/domain/scene/table.js';
import { pictureOf } from '../geometry/pictures.js';
import { grey, overPlane } from '../support/scenes.js';

/** A ball and a mapped sky: integrators differ in what they need of both. */
const LIGHTS = [
  { type: 'point', position: [0.2, 0.5, 0], radius: 0.1 },
  { type: 'environment', radiance: { type: 'checker', on: 3, off: 0.5 } },
];
const SCENE = overPlane(grey(0.5), LIGHTS, { film: { width: 4, height: 4 } });

async function pictureWith(top, rendering = {}) {
  const world = buildBvh(await decodeScene({ ...SCENE, ...top, renderings: [rendering] }));
  const { scene } = world.loaded;
  return pictureOf(world, jobOf(world, { ...scene, ...scene.renderings[0] }));
}

/** These options keep the integrators that first survey the scene quick. */
const QUICK = { startupSamples: 256, photons: 256 };

for (const [type, { form }] of Object.entries(entriesOf(integrator))) {
  test(`${type} gives the same picture in a rendering as at the top level`, async (t) => {
    const options = Object.entries(QUICK).filter(([name]) => name in form.fields);
    const ownPdf = { integrator: { type, ...Object.fromEntries(options) } };
    const other = { integrator: { type: type === 'path' ? 'whitted' : 'path' } };
    t.is(await pictureWith(other, ownPdf), await pictureWith(ownPdf));
  });
}

test('lights stand in the medium of the rendering’s own camera', async (t) => {
  const camera = { ...SCENE.camera, medium: { type: 'homogeneous', absorption: 1 } };
  const top = { integrator: { type: 'light' }, lights: [{ type: 'point', position: [0, 0.5, 0] }] };
  t.is(await pictureWith(top, { camera }), await pictureWith({ ...top, camera }));
});
