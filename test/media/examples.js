// Examples of each kind of medium, and their test against quadrature.
import test from 'ava';
import { add, dot, normalize, scale, subtract } from '../../dist/domain/matrix.js';
import { seededRandom } from '../support/chi-square.js';
import { allNear } from '../support/near.js';
import { speckles, textureRig } from '../textures/rig.js';
import { hasMeans, mediumRig } from './rig.js';

const CHANNELS = [0, 1, 2];
export const ALMOST_ONE = 1 - 2 ** -24;
const grids = {
  cloud: { size: [20, 11, 17], channels: 1, data: speckles(3740, 0.3) },
  haze: { size: [5, 4, 3], channels: 3, data: Uint8Array.from(speckles(180, 1), (value) => 100 + 38 * value) },
  ones: { size: [4, 4, 4], channels: 1, data: new Float32Array(64).fill(1) },
  column: { size: [1, 2, 1], channels: 1, data: Float32Array.of(0.1, 0.3) },
  ground: { size: [2, 2, 2], channels: 1, data: Float32Array.of(1, 2, 0, 0, 3, 1, 0, 0) },
};
export const through = mediumRig(grids);
const textures = textureRig({ grids });

export const TINTED = { absorption: [0.1, 0.5, 0.3], scattering: [0.9, 0.2, 0] };
export const RAY = { origin: [-0.6, -0.3, 0.2], direction: [1, 0.55, 0.2], tMax: 2.5 };
export const BACK = { origin: [1.9, 1.4, 0.9], direction: [-1, -0.7, -0.3], tMax: 3 };
export const grid = (file, fields) => ({ type: 'grid', file, ...fields });

function volumeAt(volume) {
  const texture = textures.open(volume);
  return (position) => texture.colorOn({ position });
}

export function heterogeneous(density, albedo, rays = [RAY, BACK]) {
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

export const UP = { origin: [0, 0, 0], direction: [0.3, 1, 0], tMax: Infinity };
export const LEVEL = { origin: [0.5, 0.25, -1], direction: [0, 0, 1], tMax: 3 };

/** Examples of each entry of the kernel's table, each with its density stated anew. */
export const EXAMPLES = {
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

export const fourOf = (random) => [random(), random(), random(), random()];

/** Marching through a grid is slow, so all but the first are left to the conformance run. */
export const isLong = (kind, index) => kind === 'Grid' && index > 0;

export function testAgainstQuadrature(kind, index) {
  const example = EXAMPLES[kind][index];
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
}
