import test from 'ava';
import { mean } from '../support/frames.js';
import { near } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { grey, overPlane, WHITE_SKY } from '../support/scenes.js';

/** One pixel, with light only to the right of `edge` pixels from its centre. */
const edgeAt = (edge, filter) => ({
  camera: { type: 'orthographic', position: [0, 1, 0], target: [0, 0, 0], up: [0, 0, -1], width: 1 },
  film: { width: 1, height: 1, filter },
  shapes: [
    { type: 'quad', material: { type: 'black' }, emission: {}, transform: { scale: 20, translate: [10 + edge, 0, 0] } },
  ],
});

/** A filter is sampled in 256 bins of one sign each, so a negative lobe may gain or lose half a bin's weight. */
const HALF_BIN = 0.0023;

// Each filter's integral beyond the edge over its whole integral.
const tails = [
  [{ type: 'box' }, 0.25, 0.25],
  [{ type: 'tent' }, 0.5, 0.125],
  [{ type: 'gaussian', radius: 4, sigma: 0.5 }, 0.5, 0.15866],
  [{ type: 'mitchell', b: 0, c: 0.5 }, 1, -1 / 24],
  [{ type: 'lanczos', radius: 1 }, 0.5, 0.07151],
];
for (const [filter, edge, share] of tails) {
  test.serial(`the ${filter.type} filter has its shape`, async (t) => {
    const options = share < 0 ? { spp: 2 ** 17, bias: HALF_BIN / -share } : { spp: 2 ** 14 };
    const measured = await overSeeds(edgeAt(edge, filter), options);
    agrees(t, measured, share, 0.003 / Math.abs(share));
  });
}

test.serial('Sobol and stratified points cover a pixel exactly at their natural counts', async (t) => {
  for (const sampler of ['sobol', 'stratified']) {
    for (const seed of [1, 2, 3])
      near(t, mean(await renderHere(edgeAt(0.25, { type: 'box' }), { spp: 16, sampler, seed })), 0.25, 1e-6);
  }
});

test.serial('the layers hold albedo, normal, depth, variance and count', async (t) => {
  const scene = overPlane(grey([0.2, 0.4, 0.6]), WHITE_SKY);
  const aovs = ['albedo', 'normal', 'depth', 'samples'];
  const { albedo, normal, depth, samples } = await renderHere(scene, {
    spp: 5,
    aovs,
    size: [1, 1],
    set: { 'camera.fov': 0.1 },
  });
  for (const [at, value] of [...albedo, ...normal, ...depth, ...samples].entries())
    near(t, value, [0.2, 0.4, 0.6, 0, 1, 0, 1, 5][at], 1e-5);
  const { variance } = await renderHere(edgeAt(0, { type: 'box' }), { spp: 1024, aovs: ['variance'] });
  near(t, variance[0] * 1024, 0.25, 0.001);
});

test.serial('albedo stays below 1 on rough metal, shows through glass, and is blurred with the colour', async (t) => {
  const range = async (scene) => {
    const { albedo } = await renderHere(scene, { spp: 64, aovs: ['albedo'], size: [16, 16] });
    return [Math.min(...albedo), Math.max(...albedo)];
  };
  const [, metal] = await range(overPlane({ type: 'conductor', metal: 'Ag', roughness: 0.3 }, WHITE_SKY));
  t.true(metal > 0.5 && metal <= 1);
  const board = overPlane(grey({ type: 'checker', count: [32, 32], on: 0.9, off: 0.1 }), WHITE_SKY);
  const pane = {
    type: 'cube',
    material: { type: 'dielectric' },
    transform: { scale: [9, 0.05, 9], translate: [0, 0.5, 0] },
  };
  const behind = { ...board, shapes: [...board.shapes, pane] };
  const [dark, light] = await range(behind);
  t.true(dark < 0.25 && light > 0.8);
  const [blurredDark, blurredLight] = await range({
    ...behind,
    camera: { ...board.camera, apertureRadius: 0.1, focusDistance: 0.2 },
  });
  t.true(blurredDark > 0.3 && blurredLight < 0.75);
});

test.serial('ambient occlusion is the open share of the cosine-weighted sky', async (t) => {
  // A disk of radius 2 at height 2 covers sin²(45°) of it.
  const scene = overPlane(grey(0.5), []);
  const roofed = {
    ...scene,
    shapes: [...scene.shapes, { type: 'disk', radius: 2, transform: { translate: [0, 2, 0] } }],
  };
  const ao = (options) =>
    overSeeds({ ...roofed, integrator: { type: 'ao', samples: 8, ...options } }, { spp: 32, set: { 'camera.fov': 1 } });
  agrees(t, await ao({}), 0.5, 0.02);
  agrees(t, await ao({ low: 0.2, high: 0.6 }), 0.4, 0.02);
  t.deepEqual(new Set((await ao({ distance: 1.9 })).runs.flat()), new Set([1]));
});

test.serial('normals are shown as colours', async (t) => {
  const { color } = await renderHere(overPlane(grey(0.5), []), { integrator: 'normals', spp: 1 });
  for (const [channel, value] of [0.5, 1, 0.5].entries()) near(t, color[channel], value, 1e-6);
});
