import test from 'ava';
import { buildBvh, decodeScene } from 'lumenflow';
import { multiply, scaling, translation } from '../../dist/domain/matrix.js';
import { seededRandom } from '../support/chi-square.js';
import { near } from '../support/near.js';
import { records } from '../support/probes.js';
import { assertMean, buildLights, draw, irradianceSample } from './support.js';

const UP = [0, 1, 0];

for (const unit of [2 ** -13, 2 ** 13]) {
  test(`lights far from the origin give the same irradiance at a unit of ${unit}`, (t) => {
    const position = [1e6, 2 / unit, 0];
    const power = 16 / unit ** 2;
    const scene = {
      lights: [
        { type: 'point', position, intensity: power / 4 },
        { type: 'spot', position, direction: [0, -1, 0], intensity: power / 4 },
      ],
      shapes: [
        { type: 'sphere', center: position, radius: 1 / unit, emission: { radiance: Math.PI * power, asPower: true } },
      ],
    };
    const toKernel = multiply(scaling([unit, unit, unit]), translation([-1e6, 0, 0]));
    const lights = buildLights(scene, {}, { toKernel, unit });
    const random = seededRandom(1);
    lights.receiveAt([0, 0, 0], UP);
    assertMean(t, 2000, () => irradianceSample(lights, UP, random), 3);
  });
}

test('a point’s attenuation and softness are converted to the kernel’s lengths', (t) => {
  const light = { type: 'point', position: [0, 3, 0], intensity: 5, attenuation: [1, 2, 4], softness: 0.5 };
  const lights = buildLights({ lights: [light] }, {}, { toKernel: scaling([4, 4, 4]), unit: 4 });
  const sample = lights.sampleOne(0, [0.5, 0.5]);
  const { intensity, attenuation, softness } = lights.packing.heap.read(records.PointLight, sample.light);
  const divisor = attenuation[0] + attenuation[1] * sample.distance + attenuation[2] * sample.distance ** 2;
  near(t, [intensity[0] / divisor, softness], [5 / (1 + 2 * 3 + 4 * 9), 2]);
});

test('the triangles of a textured mesh are chosen by how bright they are', (t) => {
  const mesh = {
    positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 1, 0, 1, 1),
    uvs: Float32Array.of(0.1, 0.1, 0.4, 0.1, 0.1, 0.4, 0.6, 0.1, 0.9, 0.1, 0.6, 0.4),
    indices: Uint32Array.of(0, 1, 2, 3, 4, 5),
  };
  const emission = { radiance: { type: 'checker', on: 100, off: 1 } };
  const lights = buildLights({ shapes: [{ type: 'mesh', file: 'pair', emission }] }, { meshes: { pair: mesh } });
  const random = seededRandom(1);
  const starts = Array.from({ length: 1000 }, () => lights.emit(draw(random, 5)));
  t.true(starts.filter(({ origin }) => origin[2] > 0.5).length > 900);
  assertMean(t, 2000, () => lights.emit(draw(random, 5)).weight[0], (101 * Math.PI) / 2);
});

test('a lamp that nothing can find is warned of, and so are options that a ball cannot have', async (t) => {
  const warnings = [];
  const lights = [
    { type: 'environment', weight: 0 },
    { type: 'point', position: UP, weight: 0 },
    { type: 'point', position: UP, weight: 0, radius: 0.1 },
    { type: 'point', position: UP, radius: 0.1, softness: 1 },
  ];
  buildBvh(await decodeScene({ lights }), ({ field, message }) => warnings.push(`${field} ${message}`));
  t.deepEqual(warnings, [
    'lights[1] has a weight of 0 and no ray can meet it, so only whitted shows its light',
    'lights[3] has a radius, which makes it a ball, so its attenuation and softness are ignored',
  ]);
});
