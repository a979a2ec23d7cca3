import test from 'ava';
import { scale } from '../../dist/domain/matrix.js';
import { seededRandom } from '../support/chi-square.js';
import { allNear } from '../support/near.js';
import { enums } from '../support/probes.js';
import {
  ALMOST_ONE,
  BACK,
  EXAMPLES,
  fourOf,
  grid,
  isLong,
  LEVEL,
  RAY,
  TINTED,
  testAgainstQuadrature,
  through,
  UP,
} from './examples.js';
import { hasMeans } from './rig.js';

for (const kind of Object.keys(enums.MediumKind)) {
  for (const [index, example] of EXAMPLES[kind].entries()) {
    if (!isLong(kind, index)) testAgainstQuadrature(kind, index);

    test(`${kind} ${index}: extreme numbers, throughputs and ray lengths give finite, repeatable flights`, (t) => {
      const rays = [RAY, BACK, UP, LEVEL].flatMap((ray) => [0, 1e-6, 2, Infinity].map((tMax) => ({ ...ray, tMax })));
      const numbers = [0, ALMOST_ONE].flatMap((a) => [0, ALMOST_ONE].map((b) => [a, b, a, b]));
      const throughputs = [
        [1, 1, 1],
        [0, 0, 0],
        [0, 1e-30, 0],
        [1e20, 1, 0],
      ];
      for (const ray of rays) {
        const path = through(example.medium, ray);
        const flyAll = () => numbers.flatMap((u) => throughputs.map((throughput) => path.fly(u, throughput)));
        const isSound = ({ scattered, weight, distance }) =>
          weight.every((value) => value >= 0 && value < Infinity) &&
          (!scattered || (distance >= 0 && distance < ray.tMax));
        const flights = flyAll();
        t.deepEqual(
          flights.filter((flight) => !isSound(flight)),
          [],
        );
        t.deepEqual(flyAll(), flights);
        t.true(path.transmittance(1).every((value) => value >= 0 && value <= 1));
      }
    });
  }
}

test('a slab that only absorbs keeps its colour, without noise', (t) => {
  const slab = through({ absorption: [0.5, 1, 2] }, { ...RAY, tMax: 1 });
  for (const u of [0, 0.4, ALMOST_ONE]) {
    const { scattered, weight } = slab.fly([u, u, u, u]);
    t.false(scattered);
    allNear(t, weight, [0.60653, 0.36788, 0.13534]);
  }
});

test('a constant grid is the homogeneous medium', (t) => {
  const plain = through(TINTED, RAY);
  const gridded = through({ type: 'heterogeneous', ...TINTED, density: grid('ones', { wrap: 'repeat' }) }, RAY);
  allNear(t, gridded.transmittance(7), plain.transmittance());
  allNear(t, [gridded.nominalExtinction(), plain.nominalExtinction()], 2 / 3);
  const random = seededRandom(3);
  const moment = (path) => {
    const { weight, distance = 0 } = path.fly(fourOf(random));
    return [...weight, ...scale(weight, distance)];
  };
  const difference = () => {
    const reference = moment(plain);
    return moment(gridded).map((value, at) => value - reference[at]);
  };
  hasMeans(t, difference, [0, 0, 0, 0, 0, 0]);
});

test('a channel that the medium leaves alone gets through an endless one', (t) => {
  for (const density of [1, grid('cloud', { wrap: 'repeat' })]) {
    const path = through({ type: 'heterogeneous', scattering: [1, 0, 2], density }, UP);
    allNear(t, path.transmittance(), [0, 1, 0]);
    const random = seededRandom(4);
    const escaped = () => {
      const { scattered, weight } = path.fly(fourOf(random));
      return scattered ? [0, 0, 0] : weight;
    };
    hasMeans(t, escaped, [0, 1, 0], 8000);
  }
});

test('a ray along an endless empty lane of a grid comes to an end', (t) => {
  const medium = { type: 'heterogeneous', ...TINTED, density: grid('ground', { wrap: 'repeat' }) };
  const path = through(medium, { origin: [0, 0.75, 0], direction: [1, 0, 0], tMax: Infinity });
  allNear(t, path.transmittance(), 1);
  t.false(path.fly([0.5, 0.5, 0.5, 0.5]).scattered);
});

test('g comes from its grid where there is one', (t) => {
  const gAt = (gVolume) => through({ type: 'heterogeneous', scattering: 1, g: 0.1, gVolume }, UP).fly([0.5, 0, 0, 0]).g;
  const even = (value) => grid('ones', { wrap: 'clamp', scale: value });
  allNear(t, [gAt(undefined), gAt(0.3), gAt(even(-0.6)), gAt(even(5))], [0.1, 0.3, -0.6, 0.999]);
});
