import test from 'ava';
import { chiSquareOnSphere, seededRandom } from '../support/chi-square.js';
import { near } from '../support/near.js';
import { assertMean, buildLights, draw, irradianceSample } from './support.js';

const lamp = (emission, more) => ({ type: 'black', emission, ...more });

/** 1 on a disk that covers a hundredth of the unit square, about (0.6, 0.25), and 0 elsewhere. */
const ZOOM = Math.sqrt(25 * Math.PI);
const SPOT = { type: 'disk', uv: { scale: [ZOOM, ZOOM], offset: [0.5 - 0.6 * ZOOM, 0.5 - 0.25 * ZOOM] } };
const SKEWED_UVS = [
  [0, 0],
  [2, 0],
  [2, 1],
  [0, 1],
];

/** Each has the given area under the spot. */
const SHAPES = {
  quad: [{ type: 'quad' }, 0.01],
  'quad with other coordinates': [{ type: 'quad', uvs: SKEWED_UVS }, 0.005],
  triangle: [{ type: 'triangle' }, 0.01],
  tube: [{ type: 'cylinder', radius: 1, height: 1, capped: false }, 0.02 * Math.PI],
};

for (const [name, [shape, area]] of Object.entries(SHAPES)) {
  test(`light paths start where a mask leaves a ${name}, with the pdf that they claim`, (t) => {
    const lights = buildLights({ shapes: [{ ...shape, material: lamp({}, { opacity: SPOT }) }] });
    const random = seededRandom(1);
    // Points chosen evenly would give an error of 50%, which `assertMean` refuses.
    assertMean(t, 400, () => lights.emit(draw(random, 5))?.weight[0] ?? 0, Math.PI * area);
    const starts = Array.from({ length: 200 }, () => {
      const start = lights.emit(draw(random, 5));
      return start ? lights.emissionPdf(start.direction).position / start.positionPdf : [];
    });
    near(t, starts.flat(), Array(150).fill(1), 1e-4);
  });
}

test('next-event estimation follows a textured mix, and agrees with the pdf of a ray that meets it', (t) => {
  const material = { type: 'mix', first: { type: 'black' }, second: lamp({ radiance: 1e4 }), ratio: SPOT };
  const lights = buildLights({ shapes: [{ type: 'triangle', material }] });
  const [random, normal] = [seededRandom(2), [0, 0, -1]];
  lights.receiveAt([0.6, 0.25, 1], normal);
  // A disk of radius r gives π L r² / (r² + d²) on its axis.
  assertMean(t, 400, () => irradianceSample(lights, normal, random), 100 / (1 + 0.01 / Math.PI));
  const sample = lights.sample([0.5, 0.5, 0.5]);
  near(t, lights.pdfAlong(sample.direction.slice(0, 3)) / sample.pdf, 1, 1e-3);
});

test('a pattern that is finer than a map’s cells is sampled no worse than evenly', (t) => {
  const opacity = { type: 'checker', count: [418, 418] };
  const lights = buildLights({ shapes: [{ type: 'quad', material: lamp({}, { opacity }) }] });
  const random = seededRandom(3);
  const weights = Array.from({ length: 500 }, () => lights.emit(draw(random, 5))?.weight[0] ?? 0);
  near(t, Math.max(...weights), Math.PI);
});

test('a speck that no probe finds can still be chosen', (t) => {
  const speck = { type: 'disk', uv: { scale: [1e4, 1e4], offset: [-3001, -7001] } };
  const lights = buildLights({ shapes: [{ type: 'quad', material: lamp({}, { opacity: speck }) }] });
  lights.receiveAt([-0.19985, 1, -0.20015]);
  near(t, lights.radianceAlong([0, -1, 0]), [1, 1, 1]);
  t.true(lights.pdfAlong([0, -1, 0]) > 0);
  t.true(lights.emit([0.30015, 0.70015, 0.5, 0.5, 0.5]).positionPdf > 0);
});

test('lights are chosen by what their masks leave', (t) => {
  const shapes = [0.02, 0.98].map((opacity, index) => ({
    type: 'quad',
    material: lamp({}, { opacity }),
    transform: { translate: [0, index, 0] },
  }));
  const lights = buildLights({ shapes });
  const random = seededRandom(4);
  const weights = Array.from({ length: 100 }, () => lights.emit(draw(random, 5)).weight[0]);
  near(t, weights, Array(100).fill(Math.PI));
});

test('the directions from parts with different cones and sides follow their pdf', (t) => {
  const front = { type: 'mix', first: lamp({ radiance: 5, coneAngle: 36 }), second: lamp({}) };
  const material = {
    type: 'mix',
    first: { type: 'two-faced', front, back: lamp({ coneAngle: 54 }) },
    second: lamp({ twoSided: true }),
  };
  const lights = buildLights({ shapes: [{ type: 'triangle', material }] });
  lights.emit([0.5, 0.5, 0.5, 0.5, 0.5]);
  const { passed, message } = chiSquareOnSphere({
    sample: (random) => lights.emit(draw(random, 5))?.direction,
    pdf: (direction) => lights.emissionPdf(direction).direction,
    samples: 8000,
  });
  t.true(passed, message);
});
