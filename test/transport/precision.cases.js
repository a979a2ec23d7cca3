// Precision is where the camera looks, however far that is from the origin and from the rest of the scene.

import test from 'ava';
import { buildBvh, decodeScene } from 'lumenflow';
import { add, transformPoint } from '../../dist/domain/matrix.js';
import { matrixOf } from '../../dist/domain/scene/transform.js';
import {
  BALL,
  cameraAt,
  cameraOver,
  cubeRoom,
  FAR,
  FILM,
  farRoom,
  GLOWING,
  ORIGIN,
  placed,
  SPOT,
  VAST_GROUND,
} from '../support/far-scenes.js';
import { allNear, near } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { cornellBox, grey, WHITE_SKY } from '../support/scenes.js';
import { isFurnace, measure } from './far-means.js';

test.serial('ao: the walls of a far sphere occlude only their short chords', async (t) => {
  const shapes = [{ type: 'sphere', center: FAR, flipNormals: true }, BALL];
  const occlusion = (distance) =>
    overSeeds({ ...farRoom(), shapes, integrator: { type: 'ao', distance } }, { spp: 64 });
  // A chord at an angle θ to the normal is 2 cos θ long, so three quarters of the cosine-weighted ones are above 1.
  agrees(t, await occlusion(1), 0.75, 0.025);
});

for (const distance of [2e5, 1e8, 1e11]) {
  test.serial(`a room is a furnace ${distance} from the origin`, (t) =>
    isFurnace(t, farRoom([distance, distance, -distance])),
  );
}

const TETRAHEDRON = [
  [1, 1, 1],
  [1, -1, -1],
  [-1, 1, -1],
  [-1, -1, 1],
];
const INWARDS = [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3];
const farCorners = TETRAHEDRON.flatMap((corner) => transformPoint(matrixOf(placed(FAR)), corner));
const TURNS = [
  [0, 0, 0],
  [90, 0, 0],
  [180, 0, 0],
  [270, 0, 0],
  [0, 0, 90],
  [0, 0, 270],
];
const instance = (of, transform) => ({ type: 'instance', of, transform });
/** Lit by a lamp at its centre, so that as an instance it shares a tree. It has a radiance of 1 too. */
const litSphere = (center) => ({ type: 'sphere', center, flipNormals: true, material: grey(0.5) });
const lights = [{ type: 'point', position: FAR, intensity: Math.PI }];

const ROOMS = {
  'a sphere': { shapes: [{ type: 'sphere', center: FAR, flipNormals: true, ...GLOWING }, BALL] },
  'a cylinder': { shapes: [{ ...cubeRoom(FAR), type: 'cylinder' }, BALL] },
  quads: {
    shapes: [
      BALL,
      ...TURNS.map((rotate) => ({
        type: 'quad',
        ...GLOWING,
        transform: [{ scale: 1.01, translate: [0, -0.5, 0] }, { rotate }, placed(FAR)],
      })),
    ],
  },
  'a mesh': { shapes: [{ type: 'mesh', positions: farCorners, indices: INWARDS, ...GLOWING }, BALL] },
  'a mesh that also holds a triangle at the origin': {
    shapes: [
      {
        type: 'mesh',
        positions: [...farCorners, 0, 0, 0, 1, 0, 0, 0, 1, 0],
        indices: [...INWARDS, 4, 5, 6],
        ...GLOWING,
      },
    ],
  },
  'nested instances': {
    prototypes: { room: [cubeRoom(ORIGIN)], house: [instance('room', { translate: FAR })] },
    shapes: [instance('house'), BALL],
  },
  'an instance that shares a tree': {
    prototypes: { room: [litSphere(ORIGIN)] },
    shapes: [instance('room', { translate: FAR }), BALL],
    lights,
  },
  'an instance that also holds the ball': {
    prototypes: { both: [litSphere(FAR), BALL] },
    shapes: [instance('both')],
    lights,
  },
};

for (const [name, room] of Object.entries(ROOMS)) {
  test.serial(`a far room of ${name} is a furnace`, (t) => isFurnace(t, { camera: cameraAt(FAR), ...room }));
}

const CAMERAS = {
  'a panorama': { type: 'equirectangular' },
  'an orthographic camera': { type: 'orthographic', width: 0.3 },
  'a calibrated camera': { type: 'opencv', focal: [9, 9], principal: [3, 4] },
  'a thin lens': { apertureRadius: 0.1, focusDistance: 0.4 },
};

for (const [name, fields] of Object.entries(CAMERAS)) {
  test.serial(`a far room is a furnace to ${name}`, (t) =>
    isFurnace(t, { ...farRoom(), camera: cameraAt(FAR, fields) }),
  );
}

const GROUNDS = {
  'a quad': { shapes: [VAST_GROUND] },
  'a disk': { shapes: [{ type: 'disk', material: grey(0.5), radius: 1e7 }] },
  'a sphere': { shapes: [{ type: 'sphere', material: grey(0.5), radius: 1e7, center: add(SPOT, [0, -1e7, 0]) }] },
  'an instance': {
    prototypes: { it: [{ type: 'quad', material: grey(0.5) }] },
    shapes: [instance('it', { scale: 2e7 })],
  },
};

/** A black ball of radius r rests on the ground, and hides (r / d)³ of the sky from a point that is d from its centre. */
function ballOn({ shapes, ...ground }, camera) {
  const ball = { type: 'sphere', radius: 0.02, center: add(SPOT, [0.04, 0.02, 0]), material: { type: 'black' } };
  return { ...ground, shapes: [...shapes, ball], camera, film: FILM, lights: WHITE_SKY };
}
const BESIDE_BALL = 0.5 * (1 - 5 ** -1.5);

for (const [name, ground] of Object.entries(GROUNDS)) {
  for (const [type, distance] of [
    ['perspective', 0.5],
    ['perspective', 1e5],
    ['orthographic', 3e6],
  ]) {
    test.serial(`a small ball shades ${name} 1e7 across, to a ${type} camera ${distance} away`, async (t) => {
      const scene = ballOn(ground, cameraOver(SPOT, distance, 0.002, type));
      agrees(t, await overSeeds(scene, { spp: 512 }), BESIDE_BALL, 0.01);
    });
  }
}

test.serial('walks from the sky that pass far from a small shape do not hit it', async (t) => {
  const cube = {
    type: 'cube',
    material: grey(1),
    transform: { scale: 0.8, rotate: [0, 20, 0], translate: [0, 0.4, 0] },
  };
  const shapes = [{ type: 'quad', material: grey(1), transform: { scale: 1e7 } }, cube];
  const scene = { camera: cameraOver(ORIGIN, 3, 2), film: FILM, shapes, lights: WHITE_SKY };
  agrees(t, await measure(scene, 'light'), 1, 0.1);
});

const SHARP = { width: 32, height: 32, filter: { type: 'box', radius: 0 }, aovs: ['depth'] };
const normalsOf = (shapes, camera) => renderHere({ shapes, camera, film: SHARP }, { integrator: 'normals', spp: 1 });

test.serial('a distant camera sees a far ball as it would a near one, also through a vast clear box', async (t) => {
  const expected = await normalsOf([BALL], cameraOver(ORIGIN, 5, 12, 'orthographic'));
  for (const type of ['orthographic', 'perspective']) {
    const frame = await normalsOf([{ ...BALL, center: FAR }, BALL], cameraOver(FAR, 3e6, 12, type));
    allNear(t, frame.color, expected.color, 1e-3);
    near(t, frame.depth[32 * 16 + 16], 3e6 - 1, 1);
  }
  const box = { type: 'cube', material: { type: 'invisible' }, transform: { scale: 1e7 } };
  const camera = { type: 'orthographic', position: add(FAR, [0, 0, 1e7]), width: 3 };
  const { packing } = buildBvh(await decodeScene({ camera, shapes: [box, { ...BALL, center: FAR }] }));
  allNear(t, transformPoint(packing.toKernel, FAR), 0, 2);
});

test.serial('a distant camera still sees a thin wire that is halfway to its subject', async (t) => {
  const wire = {
    type: 'cylinder',
    radius: 0.05,
    height: 1e3,
    material: { type: 'black' },
    transform: { translate: add(FAR, [0.95, 0, 1e6]) },
  };
  const lamp = { type: 'sphere', center: FAR, radius: 2, material: { type: 'black' }, emission: {} };
  const camera = { type: 'orthographic', position: add(FAR, [0, 0, 2e6]), width: 2 };
  agrees(t, await measure({ camera, shapes: [lamp, wire, BALL] }), 0.95, 0.005);
});

test('a scene whose rounding does not show keeps the space of the whole scene', async (t) => {
  const ground = { type: 'quad', transform: { scale: 1e4, translate: [0, -0.01, 0] } };
  const box = cornellBox();
  const { packing } = buildBvh(await decodeScene({ ...box, shapes: [...box.shapes, ground] }));
  t.deepEqual(
    transformPoint(packing.toKernel, [1, 2, 3]),
    [1, 2, 3].map((value) => value / 8192),
  );
});
