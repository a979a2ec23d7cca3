import test from 'ava';
import { InputError, samplePaths } from 'lumenflow';
import { near } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { grey, insideSphere } from '../support/scenes.js';
import { STILL_LIFES } from './still-lifes.js';

const withIntegrator = (scene, integrator) => ({ ...scene, integrator: { ...scene.integrator, ...integrator } });
const render = (scene, integrator, spp) => renderHere(withIntegrator(scene, integrator), { spp });

const furnace = insideSphere(
  { material: grey(0.5), emission: { radiance: 0.5 } },
  { camera: { position: [0, 0, 0.2], fov: 120 } },
);

const whole = (scene, integrator, spp) => overSeeds(withIntegrator(scene, integrator), { spp });

const SERIES = [
  [{ maxDepth: 0 }, 0],
  [{ maxDepth: 1 }, 0.5],
  [{ maxDepth: 3, minDepth: 2 }, 0.375],
  [{ direct: false }, 0.25],
  [{ mis: false }, 1],
  [{ directSampling: false }, 1],
  [{ lightImage: false }, 1],
  [{ lightDepth: 0 }, 1],
  [{ cameraDepth: 0 }, 1],
  [{ cameraDepth: 1, lightDepth: 1 }, 0.875],
  [{ survival: 0.7, rouletteDepth: 1 }, 1],
];
for (const [options, expected] of SERIES) {
  test.serial(`bdpt gives a furnace's geometric series under ${JSON.stringify(options)}`, async (t) => {
    agrees(t, await whole(furnace, { type: 'bdpt', ...options }, 64), expected, 0.03);
  });
}

test.serial('paths far longer than a walk from the light lose nothing', async (t) => {
  const bright = { ...furnace, shapes: [{ ...furnace.shapes[0], material: grey(0.98), emission: { radiance: 0.02 } }] };
  agrees(t, await overSeeds(withIntegrator(bright, { type: 'bdpt' }), { spp: 32, size: [4, 4] }), 1, 0.05);
});

test.serial('vcm stays right when merging takes most of the weight', async (t) => {
  agrees(t, await whole(furnace, { type: 'vcm', radius: 0.3, alpha: 1, minDepth: 3 }, 64), 0.25, 0.02);
});

const boxed = { ...STILL_LIFES['area light'], film: { width: 12, height: 12, filter: { type: 'box' } } };

test.serial('the strategies’ layers add up to the picture, and the sampled paths to each layer', async (t) => {
  const integrator = { type: 'bdpt', maxDepth: 3, strategyImages: 3 };
  const { color, layers } = await render(boxed, integrator, 2);
  t.deepEqual(Object.keys(layers).slice(0, 5), ['s0_t2', 's1_t1', 's0_t3', 's1_t2', 's2_t1']);
  const close = (a, b) => a.every((value, at) => Math.abs(value - b[at]) < 1e-4);
  t.true(
    close(
      color,
      color.map((_, at) => Object.values(layers).reduce((sum, layer) => sum + layer[at], 0)),
    ),
  );

  const rebuilt = Object.fromEntries(Object.keys(layers).map((name) => [name, new Float32Array(color.length)]));
  for await (const path of samplePaths({ ...boxed, integrator }, { spp: 2 })) {
    const [x, y] = path.film.map(Math.floor);
    for (const [c, value] of path.value.entries())
      rebuilt[`s${path.s}_t${path.t}`][3 * (12 * y + x) + c] += (path.weight * value) / 2;
    const [sensor, emitter] = [path.vertices[0], path.vertices.at(-1)];
    t.deepEqual([path.vertices.length, sensor.kind, emitter.kind], [path.s + path.t, 'sensor', 'emitter']);
    near(t, emitter.position[1], 1.6, 1e-4, 'the lamp’s height');
  }
  for (const [name, layer] of Object.entries(layers)) t.true(close(layer, rebuilt[name]), name);
});

test.serial('more layers than memory can hold are an error that names the field', async (t) => {
  const huge = { ...boxed, film: { width: 4000, height: 4000 } };
  await t.throwsAsync(render(huge, { type: 'bdpt', strategyImages: 16 }, 1), {
    instanceOf: InputError,
    message: /strategyImages/,
  });
});
