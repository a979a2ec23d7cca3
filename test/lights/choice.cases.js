import test from 'ava';
import fc from 'fast-check';
import { dot, length, normalize, subtract } from '../../dist/domain/matrix.js';
import { packMedium } from '../../dist/stages/build-bvh/media/pack-medium.js';
import { chiSquareOnSphere, seededRandom } from '../support/chi-square.js';
import { near } from '../support/near.js';
import { assertMean, buildLights, draw, irradianceSample, NO_NORMAL } from './support.js';

const UP = [0, 1, 0];
const inCube = (random, side) => draw(random, 3).map((value) => side * (value - 0.5));

function scatteredLamps(count, random) {
  return Array.from({ length: count }, (_, index) => ({
    position: inCube(random, 10),
    intensity: 0.1 + 10 * random() ** 4,
    weight: 0.5 + random(),
    ...(index % 2 ? { type: 'point' } : { type: 'spot', direction: inCube(random, 1), angle: 5 + 170 * random() }),
  }));
}

function irradianceFrom({ type, position, intensity, direction, angle }, point, normal) {
  const offset = subtract(position, point);
  const towards = normalize(offset);
  const isLit = type === 'point' || -dot(towards, normalize(direction)) > Math.cos((angle * Math.PI) / 180);
  return isLit ? (intensity * Math.max(0, dot(towards, normal))) / length(offset) ** 2 : 0;
}

const totalIrradiance = (lamps, point, normal) =>
  lamps.reduce((sum, lamp) => sum + irradianceFrom(lamp, point, normal), 0);

test('no lights give no samples', (t) => {
  const lights = buildLights({});
  t.like(lights.set, { count: 0, skyCount: 0 });
  t.is(lights.sample([0.5, 0.5, 0.5]), undefined);
  t.is(lights.emit([0.5, 0.5, 0.5, 0.5, 0.5]), undefined);
});

test('a few lights are chosen by power times weight', (t) => {
  const point = { type: 'point', position: UP };
  const lights = buildLights({
    lights: [
      { ...point, intensity: 2 },
      { ...point, weight: 6 },
    ],
  });
  near(
    t,
    [0.24, 0.26].map((z) => lights.sample([0, 0, z]).pdf),
    [0.25, 0.75],
  );
  near(
    t,
    [0.24, 0.26].map((z) => lights.emit([0, 0, z, 0, 0]).positionPdf),
    [0.25, 0.75],
  );
});

test('a light of weight 0 shines but is never sampled', (t) => {
  const lights = buildLights({
    shapes: [{ type: 'sphere', center: [0, 3, 0], emission: { weight: 0 } }],
    lights: [{ type: 'environment', weight: 0 }],
  });
  t.deepEqual([lights.radianceAlong(UP)[0], lights.pdfAlong(UP), lights.sample([0.5, 0.5, 0.5])], [2, 0, undefined]);
});

test('a sky far stronger than a lamp leaves it a fair share of the samples', (t) => {
  const lights = buildLights({
    lights: [
      { type: 'point', position: UP },
      { type: 'environment', radiance: 1e4 },
    ],
  });
  near(t, lights.sample([0.5, 0.5, 0.99]).pdf, 0.3);
});

test('a walk starts in the medium on its side of a shape, in a lamp’s own, or else in the camera’s', (t) => {
  const media = { air: { type: 'homogeneous' }, ink: { type: 'homogeneous', absorption: 2 } };
  const mediumOf = (scene, side = 0.25) => {
    const lights = buildLights({ media, camera: { medium: 'air' }, ...scene });
    const { medium } = lights.emit([0.5, 0.5, 0.5, side, 0.5]);
    return Object.keys(media).find((name) => packMedium(lights.packing, name) === medium);
  };
  const sheet = { type: 'quad', emission: { twoSided: true } };
  t.is(mediumOf({ shapes: [sheet] }), 'air');
  t.is(mediumOf({ shapes: [{ ...sheet, interior: 'ink' }] }), undefined);
  t.is(mediumOf({ shapes: [{ ...sheet, interior: 'ink' }] }, 0.75), 'ink');
  t.is(mediumOf({ lights: [{ type: 'point', position: UP }] }), 'air');
  t.is(mediumOf({ lights: [{ type: 'point', position: UP, medium: 'ink' }] }), 'ink');
  t.is(mediumOf({ lights: [{ type: 'environment' }] }), undefined);
});

test('the tree gives the irradiance of all its lamps, beside a distant light', (t) => {
  const property = fc.property(fc.integer({ min: 3, max: 300 }), fc.nat(), (count, seed) => {
    const random = seededRandom(seed);
    const lamps = scatteredLamps(count, random);
    const [point, normal] = [inCube(random, 12), normalize(inCube(random, 1))];
    const lights = buildLights({ lights: [...lamps, { type: 'directional', direction: normal.map((x) => -x) }] });
    lights.receiveAt(point, seed % 2 ? normal : NO_NORMAL);
    assertMean(t, 12_000, () => irradianceSample(lights, normal, random), 1 + totalIrradiance(lamps, point, normal));
  });
  fc.assert(property, { seed: 1, numRuns: 6 });
});

test('the tree takes lamps that are all in one place', (t) => {
  const lights = buildLights({ lights: Array.from({ length: 100 }, () => ({ type: 'point', position: UP })) });
  const random = seededRandom(1);
  assertMean(t, 100, () => irradianceSample(lights, UP, random), 100);
});

for (const [where, normal] of Object.entries({ 'on a surface': normalize([1, 2, 0]), 'in a medium': NO_NORMAL })) {
  test(`the tree’s samples of shapes and a sky follow their pdf ${where}`, (t) => {
    const random = seededRandom(4);
    const shapes = Array.from({ length: 24 }, (_, index) => ({
      type: ['quad', 'triangle', 'disk', 'sphere'][index % 4],
      transform: { rotate: inCube(random, 360), translate: inCube(random, 5) },
      emission: { radiance: 0.2 + random(), twoSided: index % 3 === 0 },
    }));
    const lights = buildLights({ shapes, lights: [{ type: 'environment', radiance: 0.01 }] });
    lights.receiveAt([0.1, 0.2, 0.3], normal);
    const sample = (next) => lights.sample(draw(next, 3))?.direction;
    const { passed, message } = chiSquareOnSphere({ sample, pdf: lights.pdfAlong, cells: [10, 10], depth: 5 });
    t.true(passed, message);
  });
}

test('over a field of lamps the tree has under a tenth of the variance of a choice by power', (t) => {
  const random = seededRandom(5);
  const lamps = Array.from({ length: 2000 }, () => ({
    type: 'point',
    intensity: 1,
    position: [40 * random() - 20, 1, 40 * random() - 20],
  }));
  const lights = buildLights({ lights: lamps });
  const point = [1, 0, 2];
  lights.receiveAt(point, UP);
  const total = totalIrradiance(lamps, point, UP);
  const byPower =
    lamps.reduce((sum, lamp) => sum + (lamps.length * irradianceFrom(lamp, point, UP) - total) ** 2, 0) / lamps.length;
  const errors = Array.from({ length: 4000 }, () => (irradianceSample(lights, UP, random) - total) ** 2);
  t.true(errors.reduce((a, b) => a + b) / errors.length < byPower / 10);
});
