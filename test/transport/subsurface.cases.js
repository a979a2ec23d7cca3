import test from 'ava';
import { InputError } from 'lumenflow';
import { regionMeans } from '../support/frames.js';
import { near } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { grey, overPlane, WHITE_SKY } from '../support/scenes.js';
import { PHYSICAL, QUICK_START } from './integrators.js';
import { checkWaxRoom } from './subsurface-scenes.js';

const FOLLOWING = PHYSICAL.filter(({ type }) => type !== 'mlt');

const white = (distance) => ({ type: 'dielectric', ior: 1.3, subsurface: { distance, albedo: 1 } });

/** Two square pyramids with one base, of which the upper points into the lower. */
const BOWL = {
  type: 'mesh',
  positions: [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0, 0, 0, -1.5, 0, 0, -2],
  indices: [0, 1, 2, 3].flatMap((from) => [from, (from + 1) % 4, 4, (from + 1) % 4, from, 5]),
  shading: 'flat',
};

const SHAPES = {
  'a thin slab': { type: 'cube', transform: { scale: [4, 4, 0.02] } },
  'a ball': { type: 'sphere' },
  'a bowl': BOWL,
  'an open sheet': { type: 'quad', transform: { scale: 2, rotate: [70, 0, 0] } },
};

for (const [name, shape] of Object.entries(SHAPES)) {
  test.serial(`${name} that absorbs nothing vanishes in an even sky, at any distance`, async (t) => {
    const disney = { type: 'disney', albedo: 1, roughness: 0, subsurface: { distance: [0.1, 1, 10] } };
    for (const material of [white(1e-9), white(0.3), white(1e6), disney]) {
      const scene = {
        camera: { position: [0, 0, 6], target: [0, 0, 0], fov: 12 },
        film: { width: 8, height: 8 },
        shapes: [{ ...shape, material }],
        lights: WHITE_SKY,
      };
      // The mean transmittance of the way out is a fit, which is good to 0.001.
      agrees(t, await overSeeds(scene, { spp: 128, bias: 0.002 }), 1, 0.03, JSON.stringify(material));
    }
  });
}

for (const type of ['path', 'light', 'bdpt', 'vcm']) {
  test.serial(`${type} sums the series of a glowing room of wax`, (t) => checkWaxRoom(t, type));
}

test.serial('whitted lights a thin slab from behind', async (t) => {
  const slab = { type: 'dielectric', ior: 1, subsurface: { distance: 100, albedo: 0.5 } };
  const scene = overPlane(slab, [{ type: 'directional', direction: [0, 1, 0], irradiance: Math.PI }], {
    shapes: [{ type: 'cube', material: slab, transform: { scale: [40, 1e-4, 40] } }],
    integrator: { type: 'whitted' },
  });
  near(t, regionMeans(await renderHere(scene, { spp: 4 }), 1, 1), [0.5], 0.005);
});

test.serial('mlt refuses a body and names the integrators that follow it, but not one that is unused', async (t) => {
  const scene = overPlane(grey(0.5), WHITE_SKY, {
    integrator: { type: 'mlt', ...QUICK_START.mlt },
    materials: { wax: white(1), polished: { type: 'coat', base: 'wax' } },
    prototypes: { candle: [{ type: 'cylinder', material: 'polished', radius: 0.1, height: 0.1 }] },
  });
  await t.notThrowsAsync(renderHere(scene, { spp: 1 }));
  const placed = { ...scene, shapes: [...scene.shapes, { type: 'instance', of: 'candle' }] };
  const { message } = await t.throwsAsync(renderHere(placed, { spp: 1 }), { instanceOf: InputError });
  t.true(
    message.endsWith(`subsurface scattering; use one of ${FOLLOWING.map(({ type }) => type).join(', ')}`),
    message,
  );
});
