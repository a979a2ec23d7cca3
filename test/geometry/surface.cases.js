import test from 'ava';
import { add, cross, dot, length, normalize, scale, subtract, transformPoint } from '../../dist/domain/matrix.js';
import { matrixOf } from '../../dist/domain/scene/transform.js';
import { seededRandom } from '../support/chi-square.js';
import { ballMesh, directionFrom, distanceBetween, meshOf, pointIn, rounded, stageOf, towards } from './stage.js';

const material = { type: 'lambert', albedo: { type: 'checker' } };
const MESH = { type: 'mesh', file: 'mesh' };
const CLOSED = { cube: { type: 'cube' }, sphere: { type: 'sphere' }, cylinder: { type: 'cylinder' }, mesh: MESH };
const ALL = { ...CLOSED, quad: { type: 'quad' }, disk: { type: 'disk' } };
const meshes = { mesh: ballMesh(16, 8) };

/** The same placed shape, baked and as an instance. */
const bothWays = (shape, transform, assets = meshes, rest = {}) => [
  stageOf({ shapes: [{ ...shape, transform }], ...rest }, assets),
  stageOf({ prototypes: { one: [shape] }, shapes: [{ type: 'instance', of: 'one', transform }], ...rest }, assets),
];

function* hitsOn(stage, transform, random, count) {
  const matrix = matrixOf(transform);
  for (let index = 0; index < count; index++) {
    const origin = rounded(transformPoint(matrix, scale(directionFrom(random), 3)));
    const direction = towards(origin, transformPoint(matrix, pointIn(random, 0.45)));
    const hit = stage.intersect(origin, direction);
    if (hit) yield { hit, origin, direction };
  }
}

for (const [name, shape] of Object.entries(CLOSED)) {
  test(`the outside of a ${name} is its front, mirrored or not, unless it is flipped`, (t) => {
    for (const mirror of [1, -1]) {
      for (const flipNormals of [false, true]) {
        const transform = { scale: [mirror, 2, 0.5], rotate: [10, 20, 30] };
        for (const stage of bothWays({ ...shape, flipNormals }, transform)) {
          const hits = [...hitsOn(stage, transform, seededRandom(1), 30)];
          t.is(hits.length, 30);
          t.true(hits.every(({ hit, direction }) => dot(hit.normal, direction) > 0 === flipNormals));
          t.true(hits.every(({ hit }) => dot(hit.normal, hit.shadingNormal) > 0.5));
        }
      }
    }
  });
}

for (const [name, shape] of Object.entries(ALL)) {
  test(`dpdu and dpdv of a ${name} predict the next point`, (t) => {
    const transform = { scale: [-1, 2, 0.7], rotate: [40, 20, 30] };
    for (const stage of bothWays({ ...shape, material }, transform)) {
      const errors = [...hitsOn(stage, transform, seededRandom(2), 60)].map(({ hit, origin, direction }) => {
        const next = stage.intersect(add(origin, [4e-4, -3e-4, 5e-4]), direction) ?? hit;
        const predicted = add(scale(hit.dpdu, next.u - hit.u), scale(hit.dpdv, next.v - hit.v));
        const step = subtract(next.position, hit.position);
        return distanceBetween(predicted, step) / length(step);
      });
      // A few steps cross a seam.
      t.true(errors.length > 20 && errors.filter((error) => !(error < 0.02)).length <= 2, String(errors));
    }
  });

  test(`rays that leave a ${name} miss it, at any size and place`, (t) => {
    const random = seededRandom(3);
    const placements = [
      { rotate: [0, 0, 0] },
      { scale: [1e-4, 1e-4, 1e-4], rotate: [10, 20, 30] },
      { scale: [3e4, 1e2, 1e4], rotate: [50, 20, 10] },
      { scale: [1, -3, 2], rotate: [5, 80, 30], translate: [1e3, -2e3, 500] },
    ];
    for (const transform of placements) {
      for (const stage of bothWays(shape, transform)) {
        let selfHits = 0;
        for (const { hit } of hitsOn(stage, transform, random, 150)) {
          const grazing = normalize(add(cross(hit.normal, directionFrom(random)), scale(hit.normal, 1e-3)));
          const outward = [grazing, normalize(add(hit.normal, directionFrom(random)))];
          const directions = name in CLOSED ? outward : [...outward, ...outward.map((each) => scale(each, -1))];
          selfHits += directions.filter((direction) => stage.occluded(stage.spawn(direction), direction)).length;
        }
        t.is(selfHits, 0, JSON.stringify(transform));
      }
    }
  });
}

test('texture coordinates follow the manual', (t) => {
  const cases = [
    ['quad', [0.25, 2, 0.4], [0, -1, 0], [0.75, 0.1]],
    ['cube', [2, 0.1, -0.2], [-1, 0, 0], [0.6, 0.3]],
    ['cube', [0.1, -2, -0.2], [0, 1, 0], [0.3, 0.6]],
    ['sphere', [0, 2, 0.5], [0, -1, 0], [0.75, 1 / 3]],
    ['disk', [0, 2, -0.3], [0, -1, 0], [0.25, 0.3]],
    ['cylinder', [0, 0.2, 2], [0, 0, -1], [0.75, 0.7]],
  ];
  for (const [type, origin, direction, uv] of cases) {
    const { u, v } = stageOf({ shapes: [{ type, material }] }).intersect(origin, direction);
    t.true(Math.hypot(u - uv[0], v - uv[1]) < 1e-5, `${type}: ${u}, ${v}`);
  }
});

test('colours and tangents are interpolated, and tangents follow a mirror', (t) => {
  const mesh = {
    ...meshOf([
      [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
      ],
    ]),
    colors: Float32Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1),
    tangents: Float32Array.of(0, 1, 0, -1, 0, 1, 0, -1, 0, 1, 0, -1),
  };
  for (const stage of bothWays({ ...MESH, material }, { scale: [-1, 1, 1] }, { mesh })) {
    const { color, dpdu, dpdv } = stage.intersect([-0.2, 0.3, 1], [0, 0, -1]);
    t.true(distanceBetween(color, [0.5, 0.2, 0.3]) < 1e-6);
    t.true(distanceBetween(dpdu, [0, 1, 0]) < 1e-6);
    t.true(distanceBetween(dpdv, [-1, 0, 0]) < 1e-6);
  }
});

test('a ray through a shell 4e-5 above a ball still hits the ball', (t) => {
  const random = seededRandom(4);
  for (const shape of [{ type: 'sphere' }, MESH]) {
    const stage = stageOf({ shapes: [shape, { ...shape, transform: { scale: 1 + 4e-5 } }] }, meshes);
    for (const { hit, direction } of hitsOn(stage, {}, random, 200)) {
      const inner = stage.intersect(stage.spawn(direction), direction);
      t.true(inner.part !== hit.part && inner.distance < 1e-4);
    }
  }
});

test('seen from 1e5 away, hits still lie on the shape and do not shadow themselves', (t) => {
  const random = seededRandom(5);
  const surfaces = { sphere: length, cube: (point) => 2 * Math.max(...point.map(Math.abs)) };
  for (const [type, level] of Object.entries(surfaces)) {
    const stage = stageOf({ shapes: [{ type }] });
    for (let index = 0; index < 300; index++) {
      const direction = directionFrom(random);
      const hit = stage.intersect(add(pointIn(random, 0.25), scale(direction, -1e5)), direction);
      t.true(Math.abs(level(hit.position) - 1) < 5e-7);
      t.false(stage.occluded(stage.spawn(hit.normal), hit.normal));
    }
  }
});

test('a vast floor is as exact as a small one', (t) => {
  const stage = stageOf({ shapes: [{ type: 'quad', transform: { scale: 1e4 } }] });
  const origin = [0.125, 1, 0.25];
  const { position } = stage.intersect(origin, towards(origin, [0.3, 0, 0.7]));
  t.true(distanceBetween(position, [0.3, 0, 0.7]) < 1e-6);
  t.true(stage.spawn([0, 1, 0])[1] < 1e-4);
});

test('a smooth ball is lit wherever its normals face the light, also as a scaled instance', (t) => {
  const light = normalize([1, 0.3, 0.2]);
  const shadowedShare = (stage, transform, side) => {
    const hits = [];
    for (const { hit } of hitsOn(stage, transform, seededRandom(6), 1500)) {
      const cosine = side * dot(hit.shadingNormal, light);
      if (cosine > 0.03 && cosine < 0.3) hits.push(stage.occluded(stage.spawn(light, { shadow: true }), light));
    }
    return hits.filter(Boolean).length / hits.length;
  };
  for (const transform of [
    { scale: [1, 1, 1] },
    { scale: [40, 40, 40], rotate: [30, 0, 0] },
    { scale: [0.01, -0.012, 0.009] },
  ]) {
    for (const stage of bothWays(MESH, transform)) t.is(shadowedShare(stage, transform, 1), 0);
  }
  t.is(shadowedShare(stageOf({ shapes: [{ ...MESH, flipNormals: true }] }, meshes), {}, -1), 0);
  t.true(shadowedShare(stageOf({ shapes: [MESH], softenTerminator: false }, meshes), {}, 1) > 0.05);
});
