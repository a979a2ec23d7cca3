import test from 'ava';
import { add, dot, normalize, scale, subtract } from '../../dist/domain/matrix.js';
import { seededRandom } from '../support/chi-square.js';
import { allNear } from '../support/near.js';
import { enums } from '../support/probes.js';
import { speckles, textureRig } from '../textures/rig.js';
import { hasMeans, mediumRig } from './rig.js';

const CHANNELS = [0, 1, 2];
const ALMOST_ONE = 1 - 2 ** -24;
const grids = {
  cloud: { size: [20, 11, 17], channels: 1, data: speckles(3740, 0.3) },
  haze: { size: [5, 4, 3], channels: 3, data: Uint8Array.from(speckles(180, 1), (value) => 100 + 38 * value) },
  ones: { size: [4, 4, 4], channels: 1, data: new Float32Array(64).fill(1) },
  column: { size: [1, 2, 1], channels: 1, data: Float32Array.of(0.1, 0.3) },
  ground: { size: [2, 2, 2], channels: 1, data: Float32Array.of(1, 2, 0, 0, 3, 1, 0, 0) },
};
const through = mediumRig(grids);
const textures = textureRig({ grids });

const TINTED = { absorption: [0.1, 0.5, 0.3], scattering: [0.9, 0.2, 0] };
const RAY = { origin: [-0.6, -0.3, 0.2], direction: [1, 0.55, 0.2], tMax: 2.5 };
const BACK = { origin: [1.9, 1.4, 0.9], direction: [-1, -0.7, -0.3], tMax: 3 };
const grid = (file, fields) => ({ type: 'grid', file, ...fields });

function volumeAt(volume) {
  const texture = textures.open(volume);
  return (position) => texture.colorOn({ position });
}

function heterogeneous(density, albedo, rays = [RAY, BACK]) {
  const medium = { type: 'heterogeneous', ...TINTED, density, albedo };
  return { medium, rays, density: volumeAt(density), albedo: albedo && volumeAt(albedo) };
}

/** Blue is very dense and does nothing, so the bounds are far too high and each ray is finished voxel by voxel. */
function looselyBounded(file, fields, rays) {
  const example = heterogeneous(grid(file, { ...fields, scale: [1, 1.3, 1e7] }), undefined, rays);
  return { ...example, medium: { ...example.medium, absorption: [0.1, 0.5, 0] } };
}

function exponential(falloff, rays) {
  const medium = { type: 'exponential', ...TINTED, origin: [0, 0.5, 0], up: [0, 2, 0], falloff };
  return { medium, rays, density: ([, y]) => CHANNELS.map(() => Math.exp(-falloff * (y - 0.5))) };
}

function atmosphere(center, radius, falloff, rays) {
  const at = (point) =>
    Math.exp(-(falloff ** 2) * (dot(subtract(point, center), subtract(point, center)) - radius ** 2));
  const medium = { type: 'atmosphere', ...TINTED, center, radius, falloff };
  return { medium, rays, density: (point) => CHANNELS.map(() => at(point)) };
}

const UP = { origin: [0, 0, 0], direction: [0.3, 1, 0], tMax: Infinity };
const LEVEL = { origin: [0.5, 0.25, -1], direction: [0, 0, 1], tMax: 3 };

/** Examples of each entry of the kernel's table, each with its density stated anew. */
const EXAMPLES = {
  Homogeneous: [
    { medium: TINTED, rays: [RAY, UP], density: () => [1, 1, 1] },
    heterogeneous([1, 2, 0.5], grid('haze', { wrap: 'repeat' })),
  ],
  Exponential: [
    exponential(1.5, [RAY, BACK, UP, LEVEL]),
    exponential(30, [{ origin: [0, 30, 0], direction: [0, -1, 0], tMax: 29.6 }]),
  ],
  Atmosphere: [
    atmosphere([0.5, 0.2, 0], 0.7, 1.3, [RAY, BACK, UP]),
    atmosphere([0, -20, 0], 20, 0.25, [UP, LEVEL, { origin: [0, 25, 0], direction: [0, -1, 0], tMax: 25.5 }]),
  ],
  Grid: [
    heterogeneous(grid('cloud', { scale: 2 }), undefined, [RAY, BACK, LEVEL]),
    heterogeneous(
      grid('cloud', { wrap: 'repeat', filter: 'nearest', transform: { rotate: [20, 30, 40], scale: [1, -2, 1] } }),
    ),
    heterogeneous(grid('cloud', { wrap: 'clamp', gamma: 0.7 }), grid('haze', { wrap: 'clamp' })),
    heterogeneous(grid('haze', { wrap: 'mirror', wrapY: 'black', wrapZ: 'clamp', scale: [1, 1.3, 0.8] }), 0.7),
    heterogeneous(grid('ground', { wrap: 'repeat', wrapY: 'clamp' }), undefined, [BACK, UP]),
    heterogeneous(grid('cloud', { wrap: 'white', wrapZ: 'clamp', scale: [0.5, 1, 0.8] })),
    heterogeneous(grid('column', { wrap: 'white', wrapY: 'black' })),
    heterogeneous(grid('cloud', { wrap: 'repeat', clipped: true })),
    looselyBounded('haze', { wrap: 'mirror', wrapY: 'clamp', gamma: 0.7, transform: { rotate: [20, 30, 40] } }, [BACK]),
    looselyBounded('cloud', { wrap: 'repeat', wrapZ: 'black', filter: 'nearest' }, [RAY]),
    looselyBounded('column', { wrap: 'white', wrapY: 'black' }),
  ],
};

/** The distances at which the light scattered so far is checked. */
const marksOf = ({ tMax }) => (tMax < Infinity ? [0.4 * tMax, 0.98 * tMax, tMax] : [0.3, 1, Infinity]);

function coefficientsAt({ medium, density, albedo }, point) {
  const [thickness, share] = [density(point), albedo?.(point)];
  const extinction = CHANNELS.map((c) => (medium.absorption[c] + medium.scattering[c]) * thickness[c]);
  return {
    extinction,
    scattering: CHANNELS.map((c) => (share ? share[c] * extinction[c] : medium.scattering[c] * thickness[c])),
  };
}

/** By quadrature: the transmittance of the whole ray, and the integral of transmittance times σs up to each mark. */
function march(example, ray, steps = 15_000) {
  const step = (ray.tMax < Infinity ? ray.tMax : 45) / steps;
  const direction = normalize(ray.direction);
  const passed = [1, 1, 1];
  const scattered = marksOf(ray).map(() => [0, 0, 0]);
  for (let distance = step / 2, index = 0; index < steps; index++, distance += step) {
    const { extinction, scattering } = coefficientsAt(example, add(ray.origin, scale(direction, distance)));
    for (const c of CHANNELS) {
      const half = Math.exp((-extinction[c] * step) / 2);
      for (const [at, mark] of marksOf(ray).entries())
        if (distance < mark) scattered[at][c] += passed[c] * half * scattering[c] * step;
      passed[c] *= half * half;
    }
  }
  return { passed, scattered };
}

const fourOf = (random) => [random(), random(), random(), random()];

for (const kind of Object.keys(enums.MediumKind)) {
  for (const [index, example] of EXAMPLES[kind].entries()) {
    test(`${kind} ${index}: transmittance, free flight and σs agree with quadrature`, (t) => {
      for (const ray of example.rays) {
        const path = through(example.medium, ray);
        const { passed, scattered } = march(example, ray);
        allNear(t, path.scatteringAtOrigin(), coefficientsAt(example, ray.origin).scattering, 1e-4);
        if (kind === 'Grid') hasMeans(t, path.transmittance, passed);
        else allNear(t, path.transmittance(), passed, 1e-4);

        const random = seededRandom(index + 1);
        const marks = marksOf(ray);
        const tally = () => {
          const flight = path.fly(fourOf(random), [1, 0.5, 2]);
          const counted = (counts) => (counts ? flight.weight : [0, 0, 0]);
          return counted(!flight.scattered).concat(...marks.map((mark) => counted(flight.distance <= mark)));
        };
        hasMeans(t, tally, [passed, ...scattered].flat());
      }
    });

    test(`${kind} ${index}: extreme numbers, throughputs and reaches give finite, repeatable flights`, (t) => {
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
