import test from 'ava';
import fc from 'fast-check';
import { add, dot, scale, transformPoint } from '../../dist/domain/matrix.js';
import { matrixOf, transform as transformCodec } from '../../dist/domain/scene/transform.js';
import { seededRandom } from '../support/chi-square.js';
import { decoded, records } from '../support/probes.js';
import { directionFrom, meshOf, rounded, stageOf } from './stage.js';

const CORNERS = [
  [-1, 0, 1],
  [1, 0, 1],
  [1, 0, -1],
  [-1, 0, -1],
];
const cornersAt = (...order) => order.map((corner) => CORNERS[corner]);
const MESHES = {
  up: meshOf([cornersAt(0, 1, 2), cornersAt(0, 2, 3)]),
  down: meshOf([cornersAt(1, 0, 3), cornersAt(1, 3, 2)]),
};

/** Each covers the unit disk of the plane y = 0, facing up or down. The two meshes have different diagonals. */
const FACES = {
  mesh: (isUp) => ({ type: 'mesh', file: isUp ? 'up' : 'down' }),
  quad: (isUp) => ({ type: 'quad', corners: isUp ? cornersAt(1, 2, 3, 0) : cornersAt(0, 3, 2, 1) }),
  wide: (isUp) => ({ type: 'quad', corners: CORNERS.map((corner) => scale(corner, 7)), flipNormals: !isUp }),
  disk: (isUp) => ({ type: 'disk', flipNormals: !isUp }),
};

const within = (size) => fc.integer({ min: -1000, max: 1000 }).map((step) => (size * step) / 1000);
const placements = fc
  .tuple(within(180), within(180), within(2), fc.tuple(within(3), within(3), within(3)))
  .map(([pitch, yaw, octaves, translate]) => [
    { scale: 2 ** octaves },
    { rotate: { axis: [1, 0, 0], angle: pitch } },
    { rotate: { axis: [0, 1, 0], angle: yaw } },
    { translate },
  ]);

const LAYOUTS = {
  fixed: (faces, transform) => ({ shapes: faces.map((face) => ({ ...face, transform })) }),
  'one instance': (faces, transform) => ({
    prototypes: { both: faces },
    shapes: [{ type: 'instance', of: 'both', transform }],
  }),
  'two instances': ([first, second], transform) => ({
    prototypes: { first: [first], second: [second] },
    shapes: ['first', 'second'].map((of) => ({ type: 'instance', of, transform })),
  }),
  'fixed and instance': ([first, second], transform) => ({
    prototypes: { second: [second] },
    shapes: [
      { ...first, transform },
      { type: 'instance', of: 'second', transform },
    ],
  }),
};

test('of two faces back to back, the one that faces the ray shows, and rays that leave it miss the other', (t) => {
  const kinds = fc.constantFrom(...Object.keys(FACES));
  const layouts = fc.constantFrom(...Object.keys(LAYOUTS));
  const holds = (first, second, isFirstUp, layout, transform) => {
    const stage = stageOf(LAYOUTS[layout]([FACES[first](isFirstUp), FACES[second](!isFirstUp)], transform), MESHES);
    const matrix = matrixOf(decoded(transformCodec, transform));
    const random = seededRandom(1);
    for (let trial = 0; trial < 20; trial++) {
      const target = transformPoint(matrix, [random() - 0.5, 0, random() - 0.5]);
      const [direction, onward] = [directionFrom(random), directionFrom(random)];
      const hit = stage.intersect(rounded(add(target, scale(direction, -30 * random() - 0.01))), direction);
      if (Math.abs(dot(hit.normal, direction)) < 0.01) continue;
      if (dot(hit.normal, direction) > 0 || stage.occluded(stage.spawn(onward), onward)) return false;
    }
    return true;
  };
  const property = fc.property(kinds, kinds, fc.boolean(), layouts, placements, holds);
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 60 }));
});

const shapeHit = (stage, ...ray) => stage.heap.read(records.Part, stage.intersect(...ray).part).shapeIndex;

test('a face hides another that is a hundred errors behind it, whichever way they face', (t) => {
  const at = (height) => ({ translate: [0, height, 0] });
  const stage = stageOf({
    shapes: [
      { type: 'quad', transform: at(1) },
      { type: 'quad', flipNormals: true, transform: at(1 + 5e-5) },
    ],
  });
  t.is(shapeHit(stage, [0.1, 2, 0.2], [0, -1, 0]), 1);
});

test('a floor shows from both sides under glass or fog, and two glasses each from the other', (t) => {
  const glass = { material: { type: 'dielectric' } };
  const fog = { material: { type: 'invisible' }, interior: { type: 'homogeneous' } };
  const shown = (lower, upper) => {
    const cubes = [lower, upper].map((look, y) => ({ type: 'cube', ...look, transform: { translate: [0, y, 0] } }));
    const stage = stageOf({ shapes: cubes });
    return [shapeHit(stage, [0.1, 1, 0.2], [0, -1, 0]), shapeHit(stage, [0.1, 0, 0.2], [0, 1, 0])];
  };
  t.deepEqual(shown({}, glass), [0, 0]);
  t.deepEqual(shown({}, fog), [0, 0]);
  t.deepEqual(shown(fog, glass), [1, 1]);
  t.deepEqual(shown(glass, glass), [0, 1]);
});
