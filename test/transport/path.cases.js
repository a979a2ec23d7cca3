import { join } from 'node:path';
import test from 'ava';
import { InputError, renderRounds, writeImage } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { scratchFolder } from '../support/command.js';
import { mean, meanColor, regionMeans } from '../support/frames.js';
import { near } from '../support/near.js';
import { agrees, overRuns, overSeeds } from '../support/over-seeds.js';
import { rendererHere, renderHere } from '../support/render-here.js';
import { cornellBox, diffuseBox, grey, insideSphere, overPlane, WHITE_SKY } from '../support/scenes.js';

const render = (scene, options) => renderHere(scene, { spp: 64, ...options });
const measure = (scene, options) => overSeeds(scene, { spp: 256, ...options });
const glowing = (integrator) => insideSphere({ material: grey(0.5), emission: { radiance: 0.5 } }, { integrator });

const depths = [
  [{ maxDepth: 0 }, 0],
  [{ maxDepth: 1 }, 0.5],
  [{ maxDepth: 2 }, 0.75],
  [{ maxDepth: 3, minDepth: 2 }, 0.375],
  [{}, 1],
  [{ lightSampling: false }, 1],
  [{ survival: 0.7, rouletteDepth: 1 }, 1],
];
for (const [integrator, expected] of depths) {
  test.serial(`a glowing sphere gives its geometric series under ${JSON.stringify(integrator)}`, async (t) => {
    agrees(t, await measure(glowing(integrator)), expected, 0.005);
  });
}

test.serial('specular bounces can be left out of the depth', async (t) => {
  const scene = overPlane({ type: 'mirror' }, WHITE_SKY);
  t.is(mean(await render({ ...scene, integrator: { maxDepth: 1 } })), 0);
  near(t, mean(await render({ ...scene, integrator: { maxDepth: 1, specularDepth: 1 } })), 1, 1e-5);
});

for (const sampler of ['sobol', 'stratified', 'independent']) {
  test.serial(`a point light in a sphere gives 1 and no firefly with the ${sampler} sampler`, async (t) => {
    const scene = insideSphere(
      { material: grey(0.5) },
      { lights: [{ type: 'point', position: [0, 0, 0], intensity: Math.PI }] },
    );
    agrees(t, await measure(scene, { sampler }), 1, 0.005);
    // Deep vertices add 1/8 each, and roulette halves the probability of the next: 3 is out of reach for 144 samples.
    t.true(Math.max(...(await render(scene, { sampler, spp: 1 })).color) < 3);
  });
}

test.serial('a camera that looks along its own up is an error that names the field', async (t) => {
  const camera = { position: [0, 0, 5], target: [0, 0, 0], up: [0, 0, 1] };
  await t.throwsAsync(render({ ...cornellBox(), camera }), { instanceOf: InputError, message: /camera\.up.*parallel/ });
});

/** The regions of one picture over those of another. Both take the same samples, so most of their noise cancels. */
async function ratioOf(scene, reference, { spp, ...options }) {
  const renderers = [await rendererHere(scene, options), await rendererHere(reference, options)];
  const ratios = (seed) => {
    const [ours, theirs] = renderers.map((renderer) => regionMeans(renderer(spp, seed), 3, 3));
    return ours.map((value, region) => value / theirs[region]);
  };
  // Rays leave a surface at an offset that depends on its coordinates.
  return overRuns(ratios, { seeds: 16, bias: 1e-3 });
}

test.serial('walls wound the other way give the same picture', async (t) => {
  const scene = diffuseBox({ width: 6, height: 6 });
  const shapes = scene.shapes.map((shape, index) => ({ ...shape, flipNormals: index < 5 }));
  agrees(t, await ratioOf({ ...scene, shapes }, scene, { spp: 512, maxDepth: 3 }), 1, 0.01);
});

for (const change of [{ translate: [1e6, -1e6, 1e6] }, { scale: 1e-4 }, { scale: 1e4 }]) {
  test.serial(`the box is the same under ${JSON.stringify(change)}`, async (t) => {
    const scene = cornellBox();
    const shapes = scene.shapes.map((shape) => ({ ...shape, transform: [shape.transform ?? {}, change] }));
    agrees(
      t,
      await ratioOf({ ...scene, shapes, camera: { ...scene.camera, transform: change } }, scene, { spp: 8 }),
      1,
      0.04,
    );
  });
}

/** A unit ball of albedo 0.5 under irradiance π from the side and front, in an orthographic view. */
const LIGHT = [0.8, 0, 0.6];
const litBall = (shapes, more = {}, distance = 5) => ({
  camera: { type: 'orthographic', position: [0, 0, distance], width: 2 },
  film: { width: 48, height: 48, filter: { type: 'box', radius: 0 } },
  lights: [{ type: 'directional', direction: LIGHT.map((value) => -value), irradiance: Math.PI }],
  integrator: { maxDepth: 2 },
  shapes,
  ...more,
});

function worstShadingError({ color }) {
  let worst = 0;
  for (let pixel = 0; pixel < 48 * 48; pixel++) {
    const [x, y] = [(pixel % 48) + 0.5, Math.floor(pixel / 48) + 0.5].map((at) => at / 24 - 1);
    if (x * x + y * y > 0.8) continue;
    const expected = 0.5 * Math.max(0, x * LIGHT[0] + Math.sqrt(1 - x * x - y * y) * LIGHT[2]);
    worst = Math.max(worst, Math.abs(color[3 * pixel] - expected));
  }
  return worst;
}

test.serial('a camera 1e5 away draws no rings on a ball', async (t) => {
  near(
    t,
    worstShadingError(await render(litBall([{ type: 'sphere', material: grey(0.5) }], {}, 1e5), { spp: 1 })),
    0,
    1e-3,
  );
});

test.serial('a ball is still hit below a glass shell 4e-5 above it', async (t) => {
  const ball = { type: 'sphere', material: { type: 'black' }, emission: {} };
  const shell = { type: 'sphere', radius: 1 + 4e-5, material: { type: 'dielectric', ior: 1.0001 } };
  const statistic = (frame) => mean(frame, [10, 10, 38, 38]);
  // Radiance that leaves the glass falls by the square of its index.
  agrees(t, await measure(litBall([ball, shell], { lights: [] }), { spp: 32, statistic }), 1.0001 ** -2, 0.002);
});

function coarseBall(radius) {
  const normals = [];
  const indices = [];
  for (let ring = 0; ring <= 8; ring++) {
    for (let step = 0; step < 16; step++) {
      const [polar, around] = [(Math.PI * ring) / 8, (Math.PI * (step + 0.3)) / 8];
      normals.push(Math.sin(polar) * Math.cos(around), Math.cos(polar), Math.sin(polar) * Math.sin(around));
      const [here, next] = [16 * ring + step, 16 * ring + ((step + 1) % 16)];
      if (ring < 8) indices.push(here, next, next + 16, here, next + 16, here + 16);
    }
  }
  return { type: 'mesh', positions: normals.map((value) => value * radius), normals, indices, material: grey(0.5) };
}

test.serial('a coarse smooth ball has no saw-tooth shadow, as an instance too', async (t) => {
  const error = async (scene) => worstShadingError(await render(scene, { spp: 1 }));
  const instanced = litBall([{ type: 'instance', of: 'ball', transform: { scale: 50 } }], {
    prototypes: { ball: [coarseBall(0.02)] },
  });
  near(t, await error(litBall([coarseBall(1)])), 0, 0.03);
  near(t, await error(instanced), 0, 0.03);
  t.true((await error(litBall([coarseBall(1)], { softenTerminator: false }))) > 0.04);
});

async function skyOf(t, width, height, valueInRow) {
  const file = join(scratchFolder(t), 'sky.pfm');
  const color = Float32Array.from({ length: 3 * width * height }, (_, at) => valueInRow(Math.floor(at / (3 * width))));
  await writeImage(file, { width, height, color });
  return [{ type: 'environment', radiance: { type: 'bitmap', file } }];
}

for (const [width, height, value] of [
  [8, 4, 0],
  [1, 1, 1],
  [8, 4, 1],
]) {
  test.serial(`a ${width}x${height} sky of ${value} lights a plane to half of that`, async (t) => {
    agrees(t, await measure(overPlane(grey(0.5), await skyOf(t, width, height, () => value))), value / 2, 0.01);
  });
}

test.serial('a sky’s top row does not bleed to the opposite pole', async (t) => {
  const scene = overPlane(grey(0.5), await skyOf(t, 8, 4, (row) => Number(row === 0)), { shapes: [] });
  t.is(mean(await render(scene)), 0);
  near(t, mean(await render({ ...scene, camera: { ...scene.camera, target: [0, 2, 0], fov: 5 } })), 1, 1e-5);
});

test.serial('an absorbing slab follows Beer’s law in each channel', async (t) => {
  const slab = {
    type: 'cube',
    material: { type: 'invisible' },
    interior: { absorption: [0.5, 1, 2] },
    transform: { scale: [9, 9, 1] },
  };
  const scene = {
    camera: { type: 'orthographic', position: [0, 0, 3] },
    film: { width: 8, height: 8 },
    shapes: [slab],
    lights: WHITE_SKY,
  };
  const transmittances = [0.5, 1, 2].map((depth) => Math.exp(-depth));
  agrees(t, await measure(scene, { statistic: meanColor }), transmittances, 0.003);
});

test.serial('a white medium around the camera keeps a furnace at 1', async (t) => {
  const scene = glowing({});
  const camera = { ...scene.camera, medium: { scattering: [0.5, 1, 2], g: 0.4 } };
  agrees(t, await measure({ ...scene, camera }, { statistic: meanColor }), 1, 0.02);
});

test.serial('light passes alpha and its shadow rays do too', async (t) => {
  const scene = overPlane(grey(0.5), [{ type: 'directional', direction: [0, -1, 0], irradiance: Math.PI }]);
  const veil = {
    type: 'quad',
    material: { type: 'black', opacity: 0.25 },
    transform: { scale: 9, translate: [0, 0.5, 0] },
  };
  agrees(t, await measure({ ...scene, shapes: [...scene.shapes, veil] }), 0.5 * 0.75 ** 2, 0.01);
});

test.serial('a sample that overflows is dropped and counted', async (t) => {
  const scene = overPlane(grey(3e38), [{ type: 'directional', direction: [0, -1, 0], irradiance: 3e30 }]);
  const round = await lastValueFrom(renderRounds(scene, { spp: 2, threads: 1 }));
  t.is(round.stats.droppedSamples, 128);
  t.is(mean(await round.frame()), 0);
});

test.serial('a clamp limits each sample, and a hidden sky shows the background', async (t) => {
  const scene = overPlane(grey(0.5), [{ type: 'environment', radiance: 8, visible: false }], { background: 0.25 });
  near(t, mean(await render({ ...scene, shapes: [] })), 0.25, 1e-6);
  agrees(t, await measure(scene), 4, 0.005);
  t.true(Math.max(...(await render(scene, { set: { 'film.clamp': 2 } })).color) <= 2.00001);
});

test.serial('entering a translucent body through smooth glass is no specular bounce', async (t) => {
  // The body's light reaches the camera in two segments. A third would add the light that the ceiling returns.
  const body = overPlane({ type: 'dielectric', ior: 1, subsurface: { distance: 0.01, albedo: 0.8 } }, [
    { type: 'point', position: [0.5, 1, 0] },
  ]);
  const ceiling = {
    type: 'quad',
    material: grey(0.8),
    transform: { scale: 4, rotate: [180, 0, 0], translate: [0, 1.5, 0] },
  };
  const level = async (integrator) => mean(await render({ ...body, shapes: [...body.shapes, ceiling], integrator }));
  const direct = await level({ maxDepth: 2 });
  t.true(direct > 0 && (await level({ maxDepth: 3 })) > 1.1 * direct);
  t.is(await level({ maxDepth: 2, specularDepth: 1 }), direct);
});
