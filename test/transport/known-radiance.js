// Each physically based entry of the table of integrators is enrolled here.

import test from 'ava';
import { meanColor } from '../support/frames.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { grey, insideSphere, overPlane, WHITE_SKY } from '../support/scenes.js';
import { PHYSICAL, QUICK_START } from './integrators.js';

/** The relative bias of gathering photons within a radius, in these smooth scenes. */
export const BLUR = 0.005;
/** The relative bias of rays that start at an offset from their surface. */
export const OFFSET = 1e-3;
/** The noisiest integrator still shows an error of this share; most show one of a few percent. */
const RESOLUTION = 0.1;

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
export const QUICK_CASES = {
  'a plane with a tilted shading normal': {
    scene: overPlane(grey(0.5, { normalMap: tilted }), [overhead], {
      softenTerminator: false,
      camera: { position: [0, 6, 0], target: [0, 0, 0], up: [0, 0, -1], fov: 30 },
    }),
    expected: 0.5 * Math.cos(Math.PI / 6),
  },
  'a sky with no shapes': { scene: underSky([]), expected: 1 },
  'a furnace full of white fog': {
    scene: glowing({ camera: { ...wide, medium: { scattering: [0.25, 0.5, 1], g: 0.4 } } }),
    expected: 1,
    // Light tracing finds the fog right in front of the camera only by rare, bright paths.
    spp: 192,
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

export const LONG_CASES = {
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
};

/** Declares a test of each integrator in each of the cases. */
export function testRadiances(cases) {
  for (const { type, options, biased } of PHYSICAL) {
    for (const [name, { scene, expected, regions = [undefined], spp = 64 }] of Object.entries(cases)) {
      test.serial(`${type} finds the radiance of ${name}`, async (t) => {
        const integrator = { ...options, ...QUICK_START[type] };
        const statistic = (frame) => regions.flatMap((region) => meanColor(frame, region));
        const measured = await overSeeds(
          { ...scene, integrator },
          { spp, seeds: 16, statistic, bias: biased ? BLUR : OFFSET },
        );
        agrees(t, measured, expected, RESOLUTION);
      });
    }
  }
}
