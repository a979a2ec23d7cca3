// Media far denser than the rays through them can be tracked step by step. Every expected value is Beer's law.

import test from 'ava';
import { seededRandom } from '../support/chi-square.js';
import { allNear, near } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { grey, WHITE_SKY } from '../support/scenes.js';
import { PHYSICAL, QUICK_START } from '../transport/integrators.js';
import { laneGrid, slab } from './lanes.js';
import { hasMeans, mediumRig } from './rig.js';

const ALONG_LANE = { origin: [1 / 32, 0.5, -1], direction: [0, 0, 1], tMax: 3 };
const TINTED = { absorption: [0.5, 0.5, 0], scattering: [0.5, 1.5, 0.25] };
const EXTINCTION = [1, 2, 0.25];
const beer = (column) => EXTINCTION.map((extinction) => Math.exp(-extinction * column));
const through = (grid, fields, ray) =>
  mediumRig({ grid })({ type: 'heterogeneous', ...TINTED, density: { type: 'grid', file: 'grid', ...fields } }, ray);

/** Checks the transmittance, and the shares that escape and that scatter before `mark`, where the column is `toMark`. */
function followsBeer(t, path, column, mark, toMark, count = 4000) {
  hasMeans(t, path.transmittance, beer(column), count);
  const random = seededRandom(1);
  const tally = () => {
    const { scattered, weight, distance } = path.fly([random(), random(), random(), random()], [1, 0.5, 2]);
    const counted = (counts) => (counts ? weight : [0, 0, 0]);
    return [...counted(!scattered), ...counted(distance < mark)];
  };
  const early = beer(toMark).map((passed, c) => ((1 - passed) * TINTED.scattering[c]) / EXTINCTION[c]);
  hasMeans(t, tally, [...beer(column), ...early], count);
}

// With linear filtering, the lane holds its first value up to z = ¼, and then ramps to its second at z = ¾.
const LANES = {
  nearest: { lane: [0.5, 1.5], fields: { filter: 'nearest' }, column: 1, toMiddle: 0.25 },
  linear: { lane: [0, 2], fields: {}, column: 1, toMiddle: 0.125 },
  'a gamma': { lane: [0, 4], fields: { gamma: 0.5 }, column: 7 / 6, toMiddle: Math.SQRT2 / 6 },
  'negative values': { lane: [2, -18], fields: {}, column: 0.55, toMiddle: 0.55 },
};

for (const [name, { lane, fields, column, toMiddle }] of Object.entries(LANES)) {
  for (const beside of [1e3, 3e38]) {
    test(`a lane with ${name} keeps its depth beside voxels of ${beside}`, (t) => {
      followsBeer(t, through(laneGrid(lane, beside), fields, ALONG_LANE), column, 1.5, toMiddle);
    });
  }
}

test('a dense voxel that the ray does reach stops it at its face', (t) => {
  const path = through(laneGrid([0, 1e30], 1e30), { filter: 'nearest' }, ALONG_LANE);
  allNear(t, path.transmittance(), 0, 0);
  near(t, path.fly([0.1, 0.2, 0.3, 0.4]).distance, 1.5, 1e-3);
});

const CHECKER = { size: [2, 2, 2], channels: 1, data: Float32Array.of(0, 2, 2, 0, 2, 0, 0, 2) };

for (const wrap of ['repeat', 'mirror']) {
  test(`a ray through a million periods of a grid that ${wrap}s meets its mean density`, (t) => {
    for (const direction of [
      [1, 0, 0],
      [0.3, -Math.SQRT2, Math.PI / 4],
    ]) {
      const ray = { origin: [0.1, 0.2, 0.3], direction, tMax: 1 };
      const path = through(CHECKER, { wrap, filter: 'nearest', transform: { scale: 1e-6 } }, ray);
      allNear(t, path.transmittance().map(Math.log), beer(1).map(Math.log), 0.02);
    }
  });
}

test('a thin layer is found among a million periods along other axes', (t) => {
  // Only the 50th of 64 layers along Y holds anything: 0 and 128 by turns along X.
  const data = Float32Array.from({ length: 128 }, (_, at) => (at === 99 ? 128 : 0));
  const fields = { wrap: 'repeat', filter: 'nearest', transform: { scale: [1e-6, 1, 1] } };
  const ray = { origin: [0, 0, 0], direction: [3, 4, 0], tMax: 1.25 };
  allNear(t, through({ size: [2, 64, 1], channels: 1, data }, fields, ray).transmittance(), beer(1.25), 5e-3);
});

test('an endless grid is opaque however thin it is', (t) => {
  const path = through(
    CHECKER,
    { wrap: 'repeat', scale: 1e-9 },
    { origin: [0, 0, 0], direction: [1, 2, 3], tMax: Infinity },
  );
  allNear(t, path.transmittance(), 0, 1e-30);
  t.true(path.fly([0.1, 0.2, 0.3, 0.4]).scattered);
});

test('exponential and atmosphere media stop a ray where their column says, at any density', (t) => {
  const ray = { origin: [0, 100, 0], direction: [0, -1, 0], tMax: Infinity };
  const depth = Math.LN2;
  for (const scattering of [1, 1e10, 1e25]) {
    const stop = (medium) => 100 - mediumRig()({ ...medium, scattering }, ray).fly([0.5, 0, 0, 0]).distance;
    near(t, stop({ type: 'exponential' }), Math.log(scattering / depth), 1e-3);
    // Far out, the tail of exp(r² − y²) is its value over 2y, times 1 − 1/(2y²).
    const y = stop({ type: 'atmosphere', radius: 10 });
    near(t, ((scattering * Math.exp(100 - y * y)) / (2 * y)) * (1 - 0.5 / (y * y)), depth, 2e-3);
  }
});

for (const { type } of PHYSICAL) {
  test.serial(`${type}: light through a slab beside dense voxels is dimmed both ways`, async (t) => {
    const floor = { type: 'disk', material: grey(0.5), transform: { rotate: [90, 0, 0], translate: [0, 0, -0.1] } };
    const scene = {
      camera: { position: [0, 0, 20], fov: 3 },
      film: { width: 8, height: 8, filter: { type: 'box' } },
      shapes: [slab({ absorption: 1 }), floor],
      lights: [{ type: 'directional', direction: [0, 0, -1], irradiance: 2 * Math.PI }],
    };
    const integrator = type === 'photon' ? { type, photons: 100 } : { type, ...QUICK_START[type] };
    // The camera's rays cross the slab at up to 2°, which lengthens them.
    const measured = await overSeeds(
      { ...scene, integrator },
      { spp: type === 'light' ? 1024 : 32, seeds: 16, bias: 3e-4 },
    );
    agrees(t, measured, Math.exp(-2), 0.02);
  });
}

test.serial('a body that scatters looks the same at any density above opaque', async (t) => {
  // Chandrasekhar's H function gives a half-space of albedo 0.8 the reflectance 1 − √0.2 · H(1) head-on; H(1) = 1.5982.
  for (const value of [1e3, 1e9, 1e30]) {
    const density = {
      size: [1, 1, 4],
      values: [value, value, 0, 0],
      filter: 'nearest',
      transform: { translate: [-0.3, -0.3, -0.3] },
    };
    const interior = { type: 'heterogeneous', absorption: 0.2, scattering: 0.8, density };
    const scene = {
      camera: { type: 'orthographic', position: [0.2, 0.2, 3], width: 0.5 },
      film: { width: 8, height: 8 },
      shapes: [{ type: 'cube', material: { type: 'invisible' }, interior, transform: { translate: [0.2, 0.2, 0.2] } }],
      lights: WHITE_SKY,
    };
    agrees(t, await overSeeds(scene, { spp: 128 }), 1 - Math.sqrt(0.2) * 1.5982, 0.05, `at ${value} the mean`);
  }
});
