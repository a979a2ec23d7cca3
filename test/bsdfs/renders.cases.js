// Materials in whole renders, against what is known of the pictures.
import test from 'ava';
import { render } from '../../dist/index.js';
import { near } from '../support/near.js';
import { renderHere } from '../support/render-here.js';
import { meanAndError, toleranceOf } from './checks.js';
import { tiltedBy } from './probe.js';

const SIDE = 16;
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const ballInSky = (material) => ({
  camera: { position: [0, 0, 6], fov: 20 },
  shapes: [{ type: 'sphere', material }],
  lights: [{ type: 'environment' }],
});
const SETTINGS = { size: [SIDE, SIDE], spp: 16, filter: 'box' };
const rendered = (scene, options) => renderHere(scene, { ...SETTINGS, ...options });

test('a mirror ball with a 60° normal map vanishes in an even sky', async (t) => {
  const { color } = await rendered(ballInSky({ type: 'mirror', normalMap: tiltedBy(60) }));
  near(t, [Math.min(...color), Math.max(...color)], [1, 1]);
});

test('so does a white body that light diffuses through', async (t) => {
  const body = { type: 'dielectric', subsurface: { distance: 2 } };
  const { color } = await rendered(ballInSky(body), { spp: 64 });
  const red = meanAndError(color.filter((_, index) => index % 3 === 0));
  near(t, red.mean, 1, toleranceOf(red));
});

test('an opaque sheet with a normal map is black when lit only from behind', async (t) => {
  const { color } = await rendered({
    camera: { position: [0, 3, 1], target: [0, 0, 0], fov: 10 },
    shapes: [{ type: 'quad', material: { type: 'plastic', roughness: 0.2, normalMap: tiltedBy(60) } }],
    lights: [{ type: 'directional', direction: [-1, 0.2, 0] }],
  });
  t.is(Math.max(...color), 0);
});

test('the albedo layer shows a checkerboard behind glass, blurred by the lens', async (t) => {
  const board = { type: 'lambert', albedo: { type: 'checker', on: 0.9, off: 0.1, count: [8, 8] } };
  const contrastAt = async (apertureRadius) => {
    const { albedo } = await render(
      {
        camera: { position: [0, 10, 0], target: [0, 0, 0], up: [0, 0, 1], fov: 6, apertureRadius, focusDistance: 5 },
        shapes: [
          { type: 'quad', material: board, transform: { scale: 4 } },
          { type: 'cube', material: { type: 'dielectric' }, transform: { scale: [4, 0.1, 4], translate: [0, 1, 0] } },
        ],
        lights: [{ type: 'environment' }],
      },
      { ...SETTINGS, aovs: ['albedo'], spp: 64, threads: 1 },
    );
    t.true(albedo.every((value) => value >= 0 && value <= 1));
    const middle = mean(albedo);
    return mean(albedo.map((value) => Math.abs(value - middle)));
  };
  t.true((await contrastAt(0)) > 0.3);
  t.true((await contrastAt(0.8)) < 0.1);
});
