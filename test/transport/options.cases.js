import test from 'ava';
import { mean } from '../support/frames.js';
import { near } from '../support/near.js';
import { agrees, overRuns, overSeeds } from '../support/over-seeds.js';
import { rendererHere, renderHere } from '../support/render-here.js';
import { grey, overPlane, WHITE_SKY } from '../support/scenes.js';

const level = async (scene, options) => mean(await renderHere(scene, { spp: 32, ...options }));
const measure = (scene, options) => overSeeds(scene, { spp: 256, ...options });
const narrow = (scene) => ({ ...scene, camera: { ...scene.camera, fov: 1 } });
const glowing = (radiance, more) => narrow(overPlane({ type: 'black', emission: { radiance } }, [], more));

test('a grid wraps along each of its axes as that axis says', async (t) => {
  // The camera sees the grid's point (¼, 1¼, 2¼).
  const grid = { type: 'grid', size: [1, 2, 2], values: [1, 2, 3, 4], filter: 'nearest' };
  const seen = (wraps) => level(glowing({ ...grid, transform: { translate: [-0.25, -1.25, -2.25] }, ...wraps }));
  near(t, await seen({ wrap: 'repeat' }), 1);
  near(t, await seen({ wrap: 'repeat', wrapY: 'mirror' }), 2);
  near(t, await seen({ wrap: 'repeat', wrapZ: 'clamp' }), 3);
  near(t, await seen({ wrap: 'clamp', wrapZ: 'black' }), 0);
});

test('a mirrored checker has the same squares on both sides of 0', async (t) => {
  const seen = (mirrored) => level(glowing({ type: 'checker', mirrored, uv: { offset: [-0.75, -0.25] } }));
  near(t, [await seen(false), await seen(true)], [1, 0]);
});

test('a limited Phong material reflects at most what it receives', async (t) => {
  const phong = (limited) => narrow(overPlane({ type: 'phong', albedo: 1, specular: 1, limited }, WHITE_SKY));
  agrees(t, await measure(phong(false)), 2, 0.015);
  agrees(t, await measure(phong(true)), 1, 0.015);
});

test('a hidden ball of light and a hidden glow are not seen, yet light the floor', async (t) => {
  const ball = (visible) => [{ type: 'point', position: [0, 0.5, 0], radius: 0.1, visible }];
  near(t, await level(narrow(overPlane(grey(0.5), ball(true)))), 100 / Math.PI, 0.01);
  // The floor is a little darker at the edge of the view than under the ball.
  agrees(t, await measure(narrow(overPlane(grey(0.5), ball(false))), { bias: 1e-3 }), 2 / Math.PI, 0.015);
  const floor = (visible) => {
    const dome = { type: 'sphere', radius: 1.5, flipNormals: true, material: { type: 'black' } };
    const scene = overPlane(grey(0.5), []);
    return { ...scene, shapes: [...scene.shapes, { ...dome, emission: { visible } }] };
  };
  const upwards = { set: { 'camera.target': [0, 2, 0] } };
  near(t, [await level(floor(true), upwards), await level(floor(false), upwards)], [1, 0]);
  agrees(t, await measure(floor(false)), 0.5, 0.02);
});

test('a higher index where light comes out of a body holds back more of what leaves at a slant', async (t) => {
  const sun = [{ type: 'directional', direction: [1, -0.1, 0] }];
  const body = (ior) => overPlane({ type: 'dielectric', subsurface: { distance: 0.01, albedo: 0.8, ior } }, sun);
  const reflectance = (cosine, ior) => {
    const inside = Math.sqrt(1 - (1 - cosine ** 2) / ior ** 2);
    return (
      (((cosine - ior * inside) / (cosine + ior * inside)) ** 2 +
        ((ior * cosine - inside) / (ior * cosine + inside)) ** 2) /
      2
    );
  };
  // The way out is the boundary's transmittance over its cosine-weighted mean.
  const cosines = Array.from({ length: 200 }, (_, step) => Math.sqrt((step + 0.5) / 200));
  const passed = (ior) => cosines.reduce((sum, cosine) => sum + 1 - reflectance(cosine, ior), 0) / cosines.length;
  const expected = (1 - reflectance(0.1 / Math.hypot(1, 0.1), 1.5)) / passed(1.5);
  const [dense, thin] = [await rendererHere(body(1.5)), await rendererHere(body(1))];
  // Both take the same samples. The expected value has the error of its sum over 200 directions.
  const ratio = overRuns((seed) => mean(dense(2, seed)) / mean(thin(2, seed)), { bias: 1e-3 });
  agrees(t, ratio, expected, 0.01);
});

test('ao and whitted see no medium, not even inside an invisible ball', async (t) => {
  const scene = overPlane(grey(1), [{ type: 'directional', direction: [0, -1, 0], irradiance: Math.PI }]);
  const smoke = { type: 'sphere', center: [0, 0.4, 0], radius: 0.3, material: { type: 'invisible' } };
  const shapes = [...scene.shapes, { ...smoke, interior: { absorption: 50 } }];
  for (const integrator of ['ao', 'whitted']) near(t, await level({ ...scene, shapes }, { integrator }), 1);
});
