import { join } from 'node:path';
import test from 'ava';
import { InputError, render as renderAnywhere, renderRounds, writeImage } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { scratchFolder } from '../support/command.js';
import { mean, meanColor, regionMeans } from '../support/frames.js';
import { near } from '../support/near.js';
import { cornellBox, diffuseBox, grey, insideSphere, overPlane, WHITE_SKY } from '../support/scenes.js';

const render = (scene, options) => renderAnywhere(scene, { threads: 1, spp: 64, ...options });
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
    near(t, mean(await render(glowing(integrator))), expected, 0.005);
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
    near(t, mean(await render(scene, { sampler })), 1, 0.005);
    // Deep vertices add 1/8 each, and roulette halves the probability of the next: 3 is out of reach for 144 samples.
    t.true(Math.max(...(await render(scene, { sampler, spp: 1 })).color) < 3);
  });
}

test.serial('a camera that looks along its own up is an error that names the field', async (t) => {
  const camera = { position: [0, 0, 5], target: [0, 0, 0], up: [0, 0, 1] };
  await t.throwsAsync(render({ ...cornellBox(), camera }), { instanceOf: InputError, message: /camera\.up.*parallel/ });
});

function agrees(t, frame, reference, tolerance) {
  const expected = regionMeans(reference, 3, 3);
  for (const [index, value] of regionMeans(frame, 3, 3).entries())
    near(t, value / expected[index], 1, tolerance, `region ${index}`);
}

let box;
test.before(async () => {
  box = await render(cornellBox(), { spp: 256 });
});

test.serial('walls wound the other way give the same picture', async (t) => {
  const scene = diffuseBox();
  const shapes = scene.shapes.map((shape, index) => ({ ...shape, flipNormals: index < 5 }));
  agrees(t, await render({ ...scene, shapes }, { spp: 256 }), await render(scene, { spp: 256 }), 0.01);
});

for (const change of [{ translate: [1e6, -1e6, 1e6] }, { scale: 1e-4 }, { scale: 1e4 }]) {
  test.serial(`the box is the same under ${JSON.stringify(change)}`, async (t) => {
    const scene = cornellBox();
    const shapes = scene.shapes.map((shape) => ({ ...shape, transform: [shape.transform ?? {}, change] }));
    agrees(
      t,
      await render({ ...scene, shapes, camera: { ...scene.camera, transform: change } }, { spp: 256 }),
      box,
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
  near(t, mean(await render(litBall([ball, shell], { lights: [] }), { spp: 2 }), [10, 10, 38, 38]), 1, 0.002);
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
    near(t, mean(await render(overPlane(grey(0.5), await skyOf(t, width, height, () => value)))), value / 2, 0.005);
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
  for (const [channel, value] of meanColor(await render(scene)).entries())
    near(t, value, Math.exp(-[0.5, 1, 2][channel]), 0.002);
});

test.serial('a white medium around the camera keeps a furnace at 1', async (t) => {
  const scene = glowing({});
  const camera = { ...scene.camera, medium: { scattering: [0.5, 1, 2], g: 0.4 } };
  for (const value of meanColor(await render({ ...scene, camera }, { spp: 256 }))) near(t, value, 1, 0.02);
});

test.serial('light passes alpha and its shadow rays do too', async (t) => {
  const scene = overPlane(grey(0.5), [{ type: 'directional', direction: [0, -1, 0], irradiance: Math.PI }]);
  const veil = {
    type: 'quad',
    material: { type: 'black', opacity: 0.25 },
    transform: { scale: 9, translate: [0, 0.5, 0] },
  };
  near(t, mean(await render({ ...scene, shapes: [...scene.shapes, veil] })), 0.5 * 0.75 ** 2, 0.003);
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
  near(t, mean(await render(scene)), 4, 0.02);
  t.true(Math.max(...(await render(scene, { set: { 'film.clamp': 2 } })).color) <= 2.00001);
});
