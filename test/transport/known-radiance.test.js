// Being in the table of integrators enrols one here, unless it is named as not physically based.
import test from 'ava';
import { SCHEDULES } from '../../dist/integrators/table.js';
import { mean, meanColor } from '../support/frames.js';
import { near } from '../support/near.js';
import { renderHere } from '../support/render-here.js';
import { grey, insideSphere, overPlane, WHITE_SKY } from '../support/scenes.js';

const NOT_PHYSICAL = ['whitted', 'ao', 'normals'];

const TOLERANCE = 0.03;
/** A chain's samples are correlated: at these efforts a region's standard error is up to 3%. */
const CHAIN_TOLERANCE = 0.1;

/** `effort` multiplies a scene's samples, for an integrator whose every sample tells less. */
const OWN = {
  light: { effort: 4 },
  photon: { settings: { photons: 40_000 } },
  pssmlt: { tolerance: CHAIN_TOLERANCE },
  mmlt: { effort: 4, tolerance: CHAIN_TOLERANCE },
  mlt: { effort: 8, tolerance: CHAIN_TOLERANCE },
};

const overhead = { type: 'directional', direction: [0, -1, 0], irradiance: Math.PI };
const tilted = { map: [0.75, 0.5 + Math.sqrt(3) / 4, 0.5], space: 'world' };
const balls = [
  { type: 'sphere', center: [-1.05, 0, 0], material: grey(1) },
  { type: 'sphere', center: [1.05, 0, 0], material: { type: 'dielectric' } },
];
const underSky = (shapes) => ({
  camera: { position: [0, 0, 6], fov: 40 },
  film: { width: 16, height: 8 },
  shapes,
  lights: WHITE_SKY,
});
const glowing = (more) => insideSphere({ material: grey(0.5), emission: { radiance: 0.5 } }, more);
const gaussian = { width: 12, height: 12, filter: { type: 'gaussian' } };
const wide = { position: [0, 0, 0.2], target: [0, 0, -1], fov: 120 };

/** The camera is in one half of a box, and a lamp beyond the sheet that divides it. */
const sealedRooms = {
  camera: { position: [-0.9, 0, 0], target: [0, 0, 0], fov: 120 },
  film: { width: 12, height: 12 },
  shapes: [
    { type: 'cube', material: grey(0.7), transform: { scale: 2 } },
    { type: 'cube', material: grey(0.7), transform: { scale: [0.002, 2.1, 2.1] } },
  ],
  lights: [{ type: 'point', position: [0.5, 0, 0] }],
};

/** Each region, by default the whole picture, has the mean `expected` in every channel. */
const CASES = {
  'a plane with a tilted shading normal': {
    scene: overPlane(grey(0.5, { normalMap: tilted }), [overhead], {
      softenTerminator: false,
      camera: { position: [0, 6, 0], target: [0, 0, 0], up: [0, 0, -1], fov: 30 },
    }),
    expected: 0.5 * Math.cos(Math.PI / 6),
  },
  'a sky with no shapes': { scene: underSky([]), expected: 1 },
  'a white ball and a glass ball under a sky': {
    scene: underSky(balls),
    expected: 1,
    regions: [
      [2, 2, 7, 6],
      [9, 2, 14, 6],
      [0, 0, 16, 1],
    ],
    spp: 256,
  },
  'an absorbing slab before an emitter': {
    scene: {
      camera: { type: 'orthographic', position: [0, 3, 0], target: [0, 0, 0], up: [0, 0, -1] },
      film: { width: 8, height: 8, filter: { type: 'box' } },
      shapes: [
        {
          type: 'cube',
          material: { type: 'invisible' },
          interior: { absorption: [0.5, 1, 2] },
          transform: { scale: [3, 1, 3] },
        },
        { type: 'quad', material: { type: 'black' }, emission: {}, transform: { scale: 2.5, translate: [0, -1, 0] } },
      ],
    },
    expected: [0.5, 1, 2].map((depth) => Math.exp(-depth)),
  },
  'a furnace full of white fog': {
    scene: glowing({ camera: { ...wide, medium: { scattering: [0.25, 0.5, 1], g: 0.4 } } }),
    expected: 1,
  },
  'the border and the middle of a furnace': {
    scene: glowing({ camera: wide, film: gaussian }),
    expected: 1,
    regions: [
      [0, 0, 12, 1],
      [11, 0, 12, 12],
      [4, 4, 8, 8],
    ],
    spp: 256,
  },
  'a crop of a furnace': {
    scene: glowing({ camera: wide, film: { ...gaussian, crop: [2, 3, 8, 6] } }),
    expected: 1,
    spp: 256,
  },
  'a room sealed off from the light': { scene: sealedRooms, expected: 0, spp: 16 },
  'a point light in a sphere': {
    scene: insideSphere(
      { material: grey(0.5) },
      { camera: wide, lights: [{ type: 'point', position: [0, 0, 0], intensity: Math.PI }] },
    ),
    expected: 1,
  },
};

function renderWith(type, scene, spp, options) {
  const { effort = 1, settings } = OWN[type] ?? {};
  return renderHere({ ...scene, integrator: { type, ...settings } }, { spp: spp * effort, ...options });
}

for (const type of Object.keys(SCHEDULES).filter((name) => !NOT_PHYSICAL.includes(name))) {
  for (const [name, { scene, expected, regions = [undefined], spp = 64 }] of Object.entries(CASES)) {
    test.serial(`${type} finds the radiance of ${name}`, async (t) => {
      const frame = await renderWith(type, scene, spp);
      for (const region of regions) {
        for (const [channel, value] of meanColor(frame, region).entries()) {
          const truth = expected[channel] ?? expected;
          near(
            t,
            value,
            truth,
            (OWN[type]?.tolerance ?? TOLERANCE) * truth,
            `channel ${channel} of ${region ?? 'the picture'}`,
          );
        }
      }
    });
  }
}

for (const type of ['bdpt', 'vcm']) {
  for (const sampler of ['sobol', 'stratified', 'independent']) {
    test.serial(`${type} leaves no firefly from a point light with the ${sampler} sampler`, async (t) => {
      const { scene } = CASES['a point light in a sphere'];
      const first = await renderWith(type, scene, 1, { sampler });
      t.true(Math.max(...first.color) < 5, `the brightest value is ${Math.max(...first.color)}`);
      near(t, mean(await renderWith(type, scene, 64, { sampler })), 1, 0.01);
    });
  }
}
