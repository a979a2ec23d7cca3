import test from 'ava';
import { add, dot, length, normalize, radians, scale } from '../../dist/domain/matrix.js';
import { seededRandom } from '../support/chi-square.js';
import { near } from '../support/near.js';
import { assertMean, buildLights, draw, irradianceSample, mappedSky, WORLD_RADIUS } from './support.js';

const UP = [0, 1, 0];

test('a black map is a sky that is never sampled', (t) => {
  const lights = buildLights(...mappedSky(8, 4, () => 0));
  t.is(lights.set.skyCount, 1);
  t.is(lights.sample([0.5, 0.5, 0.5]), undefined);
  t.is(lights.emit([0.5, 0.5, 0.5, 0.5, 0.5]), undefined);
  t.deepEqual(lights.radianceAlong(UP), [0, 0, 0]);
});

for (const [width, height] of [
  [1, 1],
  [8, 4],
]) {
  test(`a white map of ${width}x${height} gives an irradiance of π`, (t) => {
    const lights = buildLights(...mappedSky(width, height, () => 1));
    const random = seededRandom(1);
    lights.receiveAt([0, 0, 0], UP);
    assertMean(t, 8000, () => irradianceSample(lights, UP, random), Math.PI);
  });
}

test('a bright top row does not bleed to the other pole', (t) => {
  const lights = buildLights(...mappedSky(8, 4, (_, y) => (y === 0 ? 1 : 0)));
  near(t, lights.radianceAlong(UP), [1, 1, 1]);
  t.deepEqual(lights.radianceAlong([0, -1, 0]), [0, 0, 0]);
});

test('a map has +X in the middle and +Z at three quarters, until it is turned or mirrored', (t) => {
  const columnAlong = (direction, fields) =>
    buildLights(...mappedSky(8, 4, (x) => x + 0.5, fields)).radianceAlong(direction)[0];
  near(t, [columnAlong([1, 0, 0]), columnAlong([0, 0, 1])], [4, 6], 1e-4);
  near(t, columnAlong([0, 0, 1], { transform: { scale: [1, 1, -3] } }), 2, 1e-4);
  near(t, columnAlong([1, 0, 0], { transform: { rotate: [0, 90, 0] } }), 6, 1e-4);
});

test('light sampling favours the bright part of a map more than its brightness alone would', (t) => {
  const lights = buildLights(...mappedSky(64, 32, (x) => (x < 16 ? 4 : 1)));
  const [bright, dim] = [normalize([-1, 0.1, -1]), normalize([1, 0.1, 1])];
  t.true(lights.pdfAlong(bright) / lights.pdfAlong(dim) > 8);
  lights.emit([0.5, 0.5, 0.5, 0.5, 0.5]);
  const emitted = (direction) => lights.emissionPdf(scale(direction, -1)).direction;
  near(t, emitted(bright) / emitted(dim), 4, 0.01);
});

test('a sun of a hundredth of a degree has a sharp rim and its whole irradiance', (t) => {
  const [towards, across] = [normalize([1, 2, 2]), normalize([0, 1, -1])];
  const lights = buildLights({ lights: [{ type: 'directional', direction: scale(towards, -1), angle: 0.01 }] });
  const seen = (share) => lights.radianceAlong(normalize(add(towards, scale(across, radians(0.01) * share))))[0];
  near(t, [seen(0.99) * Math.PI * radians(0.01) ** 2, seen(1.01)], [1, 0]);
  const random = seededRandom(1);
  assertMean(t, 100, () => irradianceSample(lights, towards, random), 1);
});

test('a walk from a distant light starts outside the world, on a disk that covers it', (t) => {
  const lights = buildLights({ lights: [{ type: 'gradient' }] });
  const random = seededRandom(1);
  assertMean(
    t,
    2000,
    () => {
      const { origin, direction } = lights.emit(draw(random, 5));
      t.true(dot(origin, direction) < -WORLD_RADIUS);
      return length(origin) ** 2 - dot(origin, direction) ** 2;
    },
    WORLD_RADIUS ** 2 / 2,
  );
});
