import test from 'ava';
import { meanColor } from '../support/frames.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { backlit, glass, slab, throughLayers } from './scenes.js';

const tinted = (ior, attenuationColor) => glass(ior, { attenuationColor, attenuationDistance: 1 });
const DYE = [0.5, 0.25, 0.1];
const narrow = { width: 2 };
const copy = (scale) => ({ type: 'instance', of: 'block', transform: { scale } });

/** The same scene, turned so that no two faces touch exactly once they are rounded. */
function turned({ camera, shapes, ...rest }) {
  const [cos, sin] = [Math.cos(0.7), Math.sin(0.7)];
  const turn = ([x, y, z]) => [cos * x + sin * z + 3, y, cos * z - sin * x];
  const matrix = [cos, 0, sin, 3, 0, 1, 0, 0, -sin, 0, cos, 0, 0, 0, 0, 1];
  return {
    ...rest,
    camera: { ...camera, position: turn(camera.position), target: turn(camera.target) },
    prototypes: { all: shapes },
    shapes: [{ type: 'instance', of: 'all', transform: { matrix } }],
  };
}

const touching = backlit([slab(0.3, 1, glass(2)), slab(-1, 0.3, glass(1.8), { width: 3 })]);

/** Turns that take a quad which faces +Z to each side of a cube. */
const SIDES = [
  [0, 0, 0],
  [0, 180, 0],
  [0, 90, 0],
  [0, -90, 0],
  [90, 0, 0],
  [-90, 0, 0],
];
const FACE = [
  [-1, -1, 1],
  [1, -1, 1],
  [1, 1, 1],
  [-1, 1, 1],
];

/** A cube of six shapes about a point of the Z axis. Every other one is mirrored. */
const inPieces = (half, material, z = 0) =>
  SIDES.map((rotate, side) => ({
    type: 'quad',
    corners: FACE,
    material,
    transform: [{ scale: [side % 2 ? -half : half, half, half] }, { rotate }, { translate: [0, 0, z] }],
  }));

const CASES = {
  'walls in pieces nest as whole ones do': [backlit([...inPieces(1, tinted(1, DYE)), ...inPieces(0.5, glass(1))]), DYE],
  'a wall in pieces holds a camera, whatever open sheet has its material': [
    backlit([...inPieces(1, tinted(1, DYE), 4), ...inPieces(0.5, tinted(1, DYE)).slice(2, 3)]),
    DYE,
  ],
  'glass in glass of the same index has no inner boundary': [
    backlit([slab(-1, 1, glass(1.5)), slab(-0.5, 0.5, glass(1.5), narrow)]),
    throughLayers(1, 1.5, 1),
  ],
  'ice in water in glass reflects by the relative indices, in any order in the file': [
    backlit([slab(-0.2, 0.2, glass(1.1), { width: 1 }), slab(-1, 1, glass(2.4)), slab(-0.6, 0.6, glass(1.6), narrow)]),
    throughLayers(1, 2.4, 1.6, 1.1, 1.6, 2.4, 1),
  ],
  'instances of one shape nest': [
    backlit([copy(0.5), copy(1)], { prototypes: { block: [slab(-1, 1, glass(2))] } }),
    throughLayers(1, 2, 1),
  ],
  'a ball of air in glass is a bubble': [
    backlit([
      slab(-1, 1, glass(2), { width: 40 }),
      { type: 'cylinder', radius: 1, height: 1, material: glass(1), transform: { rotate: [90, 0, 0] } },
    ]),
    throughLayers(1, 2, 1, 2, 1),
  ],
  'a shape that faces inwards is a cavity': [
    backlit([slab(-1, 1, glass(2)), slab(-0.5, 0.5, glass(2), { ...narrow, flipNormals: true })]),
    throughLayers(1, 2, 1, 2, 1),
  ],
  'glass in such a cavity is in air': [
    backlit([
      slab(-1, 1, glass(2)),
      slab(-0.5, 0.5, glass(2), { ...narrow, flipNormals: true }),
      slab(-0.2, 0.2, glass(2), { width: 1 }),
    ]),
    throughLayers(1, 2, 1, 2, 1, 2, 1),
  ],
  'volumes that touch have one boundary': [touching, throughLayers(1, 2, 1.8, 1)],
  'volumes that touch but for rounding have one boundary': [turned(touching), throughLayers(1, 2, 1.8, 1)],
  'an inner volume may share a face with the outer one': [
    backlit([slab(-1, 1, glass(1.2)), slab(0, 1, glass(2.5), narrow)]),
    throughLayers(1, 2.5, 1.2, 1),
  ],
  'an inner volume displaces the outer medium, which goes on after it': [
    backlit([slab(-1, 1, tinted(1, DYE)), slab(-0.5, 0.5, glass(1), narrow)]),
    DYE,
  ],
  'the smaller volume fills an overlap': [backlit([slab(-1, 1, tinted(1, DYE)), slab(-2, 0, glass(1), narrow)]), DYE],
  'the higher priority fills an overlap': [
    backlit([slab(-1, 1, tinted(1, DYE), { priority: 1 }), slab(-2, 0, glass(1), narrow)]),
    DYE.map((part) => part ** 2),
  ],
  'a volume of lower priority vanishes inside another': [
    backlit([slab(-1, 1, glass(1.5), { priority: 1 }), slab(-0.5, 0.5, tinted(3, DYE), narrow)]),
    throughLayers(1, 1.5, 1),
  ],
  'a dielectric with a priority nests': [
    backlit([
      slab(-1, 1, { type: 'dielectric', ior: 2 }, { priority: 0 }),
      slab(-0.5, 0.5, { type: 'dielectric', ior: 2 }, narrow),
    ]),
    throughLayers(1, 2, 1),
  ],
  'without a priority, a dielectric’s index stays a relative one': [
    backlit([slab(-1, 1, { type: 'dielectric', ior: 2 }), slab(-0.5, 0.5, { type: 'dielectric', ior: 0.5 }, narrow)]),
    throughLayers(1, 2, 1, 2, 1),
  ],
  'ink in glass keeps the index of the glass around it': [
    backlit([
      slab(-1, 1, glass(2)),
      slab(-0.8, 0.8, { type: 'invisible' }, { width: 3, interior: { absorption: 0 } }),
      slab(-0.5, 0.5, glass(2), narrow),
    ]),
    throughLayers(1, 2, 1),
  ],
  'a box of fog goes on behind the glass in it': [
    backlit([slab(-1, 1, { type: 'invisible' }, { interior: { absorption: 1 } }), slab(-0.5, 0.5, glass(1), narrow)]),
    Math.exp(-1),
  ],
  'the camera’s fog goes on behind glass': [
    backlit([slab(-1, 1, glass(1))], {
      camera: { position: [0, 0, 4], target: [0, 0, -3], fov: 2, medium: { absorption: 0.1 } },
    }),
    Math.exp(-0.5),
  ],
  'a camera inside a volume looks through its medium': [backlit([slab(3, 6, tinted(1, DYE))]), DYE],
};

for (const [name, [scene, expected]] of Object.entries(CASES)) {
  test.serial(name, async (t) => {
    const measured = await overSeeds(scene, { spp: 128, seeds: 16, statistic: meanColor, bias: 2e-3 });
    agrees(t, measured, expected, 0.03);
  });
}
