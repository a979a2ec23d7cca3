import test from 'ava';
import fc from 'fast-check';
import { InputError } from '../../dist/domain/errors.js';
import { add, determinant, dot, multiply, scale, transformPoint } from '../../dist/domain/matrix.js';
import { matrixOf } from '../../dist/domain/scene/transform.js';
import { buildBvh } from '../../dist/stages/build-bvh/build-bvh.js';
import { sceneBox } from '../../dist/stages/build-bvh/geometry/bounds.js';
import { seededRandom } from '../support/chi-square.js';
import { enums, probePacking } from '../support/probes.js';
import {
  ballMesh,
  bruteForce,
  directionFrom,
  distanceBetween,
  meshOf,
  pointIn,
  scatteredTriangles,
  stageOf,
  towards,
} from './stage.js';

const MESH = { type: 'mesh', file: 'mesh' };
const DOWN = [0, -1, 0];

/** Returns how many rays hit. */
function compareWithBruteForce(stage, triangles, random, rays) {
  let hits = 0;
  for (let index = 0; index < rays; index++) {
    const origin = pointIn(random, 2);
    const direction = towards(origin, pointIn(random, 1));
    const expected = bruteForce(triangles, origin, direction);
    const found = stage.intersect(origin, direction);
    const agrees = expected
      ? Math.abs(found?.distance - expected.distance) < 1e-4 &&
        dot(found.normal, expected.normal) > 0.9999 &&
        distanceBetween(found.position, add(origin, scale(direction, expected.distance))) < 1e-4 &&
        stage.occluded(origin, direction, expected.distance + 1e-3) &&
        !stage.occluded(origin, direction, expected.distance - 1e-3)
      : found === undefined && !stage.occluded(origin, direction);
    if (!agrees) throw new Error(JSON.stringify({ origin, direction, expected, found }));
    if (expected) hits++;
  }
  return hits;
}

test('the tree finds what brute force finds, for any number of triangles', (t) => {
  let hits = 0;
  const property = fc.property(fc.oneof(fc.nat(40), fc.nat(1500)), fc.nat(), (count, seed) => {
    const random = seededRandom(seed);
    const triangles = scatteredTriangles(random, count, 1.5 / Math.cbrt(count + 1));
    hits += compareWithBruteForce(stageOf({ shapes: [MESH] }, { mesh: meshOf(triangles) }), triangles, random, 100);
  });
  fc.assert(property, { seed: 1, numRuns: 24 });
  t.true(hits > 500);
});

test('nested, mirrored and sheared instances agree with brute force', (t) => {
  const random = seededRandom(2);
  const source = scatteredTriangles(random, 30, 0.6);
  const placement = () => [
    { rotate: pointIn(random, 180) },
    { scale: pointIn(random, 0.3).map((x) => x + 0.5 * Math.sign(x)), translate: pointIn(random, 0.6) },
  ];
  const instances = (of, count) =>
    Array.from({ length: count }, () => ({ type: 'instance', of, transform: placement() }));
  const own = { ...MESH, transform: placement() };
  const prototypes = { leaf: [own], branch: [...instances('leaf', 3), own] };
  const shapes = [own, ...instances('branch', 5)];
  const unfold = (list, outer) =>
    list.flatMap((shape) => {
      const matrix = multiply(outer, matrixOf(shape.transform));
      if (shape.of) return unfold(prototypes[shape.of], matrix);
      const placed = source.map((corners) => corners.map((corner) => transformPoint(matrix, corner)));
      return determinant(matrix) < 0 ? placed.map((corners) => corners.toReversed()) : placed;
    });
  const stage = stageOf({ prototypes, shapes }, { mesh: meshOf(source) });
  t.true(compareWithBruteForce(stage, unfold(shapes, matrixOf()), random, 600) > 150);
  t.is(stage.geometry.triangles, 3 * source.length);
});

test('thousands of spheres agree with the closed form, also inside an instance', (t) => {
  const random = seededRandom(3);
  const spheres = Array.from({ length: 2000 }, () => ({ type: 'sphere', center: pointIn(random, 1), radius: 0.03 }));
  const stage = stageOf({
    prototypes: { half: spheres.slice(1000) },
    shapes: [...spheres.slice(0, 1000), { type: 'instance', of: 'half' }],
  });
  for (let index = 0; index < 200; index++) {
    const origin = scale(directionFrom(random), 3);
    const direction = towards(origin, pointIn(random, 0.7));
    const entries = spheres.map(({ center, radius }) => {
      const along = dot(center, direction) - dot(origin, direction);
      return along - Math.sqrt(radius ** 2 - distanceBetween(center, add(origin, scale(direction, along))) ** 2);
    });
    const expected = Math.min(100, ...entries.filter((distance) => distance > 0));
    t.true(Math.abs((stage.intersect(origin, direction)?.distance ?? 100) - expected) < 1e-4);
  }
});

for (const [name, transform] of Object.entries({
  upright: {},
  tilted: { rotate: [20, 50, 70], scale: [1, 0.05, 3] },
})) {
  test(`no ray escapes through the edges or corners of a closed mesh, ${name}`, (t) => {
    const mesh = ballMesh(24, 12);
    const random = seededRandom(4);
    const vertex = (index) =>
      transformPoint(matrixOf(transform), [...mesh.positions.subarray(3 * index, 3 * index + 3)]);
    const scenes = [
      { shapes: [{ ...MESH, transform }] },
      { prototypes: { ball: [MESH] }, shapes: [{ type: 'instance', of: 'ball', transform }] },
    ];
    let escaped = 0;
    for (const stage of scenes.map((scene) => stageOf(scene, { mesh }))) {
      for (let at = 0; at + 1 < mesh.indices.length; at++) {
        for (const share of [0, 0, 0.5, random(), random(), random()]) {
          const origin = random() < 0.3 ? [0, 0, 0] : pointIn(random, 0.02);
          const target = add(scale(vertex(mesh.indices[at]), 1 - share), scale(vertex(mesh.indices[at + 1]), share));
          if (!stage.occluded(origin, towards(origin, target))) escaped++;
        }
      }
    }
    t.is(escaped, 0);
  });
}

test('no ray escapes through the seams of a long thin box', (t) => {
  const random = seededRandom(5);
  const half = [0.01, 0.02, 4];
  const stage = stageOf({ shapes: [{ type: 'cube', transform: { scale: scale(half, 2) } }] });
  let escaped = 0;
  for (let index = 0; index < 20_000; index++) {
    const origin = pointIn(random, 0.009);
    const target = pointIn(random, 1).map((x, axis) => half[axis] * (axis === index % 3 ? x ** 5 : Math.sign(x)));
    if (!stage.occluded(origin, towards(origin, target))) escaped++;
  }
  t.is(escaped, 0);
});

test('degenerate input builds a tree that works', (t) => {
  const flat = (size, y) => [
    [-size, y, size],
    [size, y, size],
    [0, y, -size],
  ];
  const useless = [
    flat(0, 1),
    [
      [0, 1, 0],
      [1, 1, 1],
      [2, 1, 2],
    ],
    flat(Number.NaN, 1),
    flat(Infinity, 1),
  ];
  const cases = {
    identical: Array.from({ length: 20_000 }, () => flat(1, 0)),
    exponential: Array.from({ length: 2000 }, (_, index) => flat(1, index && -(1.04 ** index) * 1e-15)),
  };
  for (const [name, triangles] of Object.entries(cases)) {
    const stage = stageOf({ shapes: [MESH] }, { mesh: meshOf([...useless, ...triangles]) });
    t.is(stage.intersect([0, 2, 0], DOWN).distance, 2, name);
    t.is(stage.intersect([0, 2, 0], [Number.NaN, -1, 0]), undefined);
    t.is(stage.intersect([0, 2, 0], [0, 0, 0]), undefined);
  }
  const empty = stageOf({ shapes: [MESH] }, { mesh: meshOf(useless) });
  t.is(empty.geometry.box, undefined);
  t.false(empty.occluded([0, 2, 0], DOWN));
});

test('blockage tells clear, crossable and opaque apart', (t) => {
  const material = { type: 'lambert', opacity: 0.5 };
  const stage = stageOf({
    shapes: [
      { type: 'quad', material },
      { type: 'disk', material, transform: { translate: [0, -1, 0] } },
      { type: 'quad', transform: { translate: [0, -2, 0] } },
    ],
  });
  const { Clear, Crossable, Opaque } = enums.Blockage;
  t.deepEqual(
    [0.5, 1.5, 2.5, 3.5].map((tMax) => stage.blockage([0.1, 1, 0], DOWN, tMax)),
    [Clear, Crossable, Crossable, Opaque],
  );
  t.is(stage.blockage([0.8, 1, 0], DOWN), Crossable);
  t.true(stage.geometry.fields.hasCrossings);
});

test('an instance that is squashed flat still shows', (t) => {
  const stage = stageOf({
    prototypes: { tile: [{ type: 'quad' }] },
    shapes: [{ type: 'instance', of: 'tile', transform: { scale: [2, 0, 2] } }],
  });
  t.is(stage.intersect([0.9, 1, 0], DOWN).distance, 1);
});

test('instances that unfold into billions are refused', (t) => {
  const twice = (level) => [0, 1].map(() => ({ type: 'instance', of: `level${level + 1}` }));
  const prototypes = Object.fromEntries(
    Array.from({ length: 41 }, (_, level) => [`level${level}`, level < 40 ? twice(level) : [{ type: 'cube' }]]),
  );
  const packing = probePacking({ prototypes, shapes: twice(-1) });
  t.deepEqual(sceneBox(packing.loaded), { min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] });
  t.throws(() => buildBvh(packing.loaded), { instanceOf: InputError, message: /instances unfold into/ });
});

test('each slot of a mesh has its own part, and only the emitting one has patches', (t) => {
  const tile = (x) => [
    [x, 0, 1],
    [x + 1, 0, 1],
    [x, 0, 0],
  ];
  const mesh = { ...meshOf([tile(0), tile(2)]), slots: Uint16Array.of(1, 0) };
  const materials = [{ type: 'lambert' }, { type: 'lambert', emission: {} }];
  const stage = stageOf({ shapes: [{ ...MESH, materials }] }, { mesh });
  const [{ patches }] = stage.emitters;
  t.deepEqual(
    patches.map(({ area }) => area),
    [0.5],
  );
  t.deepEqual(
    [0.2, 2.2].map((x) => stage.intersect([x, 1, 0.6], DOWN).patch),
    [patches[0].address, 0],
  );
});
