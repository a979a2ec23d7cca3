import test from 'ava';
import { meanColor } from '../support/frames.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { backlit, slab } from './scenes.js';

const culled = (more) => ({ type: 'black', cullBackFaces: true, ...more });
const inwards = { flipNormals: true };
const mirror = slab(-1, -0.9, { type: 'mirror' });

/** A square across the view at this z, which faces away from the camera. */
const card = (z, material) => ({ type: 'quad', material, transform: { rotate: [-90, 0, 0], translate: [0, 0, z] } });

const CASES = {
  'the camera sees through the back of a culled face': [backlit([card(0, culled())]), 1],
  'the camera does not see what the back of a culled face emits': [
    backlit([card(0, culled({ emission: { radiance: 5, twoSided: true } }))]),
    1,
  ],
  'a half-opaque box shows one layer': [backlit([slab(-1, 1, culled({ opacity: 0.5 }))]), 0.5],
  'a culled face still bounds a medium': [
    backlit([slab(-1, 1, { type: 'invisible', cullBackFaces: true }, { interior: { absorption: 0.5 } })]),
    Math.exp(-1),
  ],
  'a mirror shows the back of a culled face': [
    backlit([mirror, slab(5, 6, culled({ emission: { radiance: 0.25, twoSided: true } }), inwards)]),
    0.25,
  ],
};

for (const [name, [scene, expected]] of Object.entries(CASES)) {
  test.serial(name, async (t) => {
    agrees(t, await overSeeds(scene, { spp: 128, seeds: 16, statistic: meanColor, bias: 1e-3 }), expected, 0.03);
  });
}
