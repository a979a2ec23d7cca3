import test from 'ava';
import fc from 'fast-check';
import { buildBvh } from 'lumenflow';
import { add, dot, scale, transformPoint } from '../../dist/domain/matrix.js';
import { scene as sceneCodec } from '../../dist/domain/scene/scene.js';
import { matrixOf } from '../../dist/domain/scene/transform.js';
import { inSeries, updateWorld } from '../../dist/stages/build-bvh/update-world.js';
import { seededRandom } from '../support/chi-square.js';
import { decoded } from '../support/probes.js';
import { pictureOf } from './pictures.js';
import { ballMesh, bruteForce, meshOf, pointIn, rounded, stageOf, towards } from './stage.js';

const MESH = { type: 'mesh', file: 'mesh' };
const TILT = { rotate: [30, 40, 20] };

/** Long thin triangles along a diagonal, whose boxes overlap. */
const slivers = (random, count, width) =>
  Array.from({ length: count }, () => {
    const center = pointIn(random, 0.3);
    const [from, to] = [-0.8, 0.8].map((along) => rounded(add(center, [along, along, along])));
    return [from, to, rounded(add(to, pointIn(random, width)))];
  });

const isSplit = ({ trees }) => trees.some(({ tree }) => tree.hasDuplicates);

test('a tree with spatial splits finds what brute force finds', (t) => {
  let hits = 0;
  const property = fc.property(fc.integer({ min: 256, max: 900 }), fc.nat(), (count, seed) => {
    const random = seededRandom(seed);
    const triangles = slivers(random, count, 0.05);
    const stage = stageOf({ shapes: [MESH] }, { mesh: meshOf(triangles) });
    t.true(isSplit(stage.geometry));
    for (let ray = 0; ray < 100; ray++) {
      const origin = pointIn(random, 2);
      const direction = towards(origin, pointIn(random, 1));
      const expected = bruteForce(triangles, origin, direction)?.distance ?? 100;
      t.true(Math.abs((stage.intersect(origin, direction)?.distance ?? 100) - expected) < 1e-4);
      t.is(stage.occluded(origin, direction), expected < 100);
      if (expected < 100) hits++;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3 });
  t.true(hits > 50);
});

for (const offset of [0, 100]) {
  test(`no ray escapes from a closed mesh whose triangles are cut, ${offset} from the origin`, (t) => {
    const mesh = ballMesh(200, 3);
    const transform = [{ scale: [0.3, 0.3, 4] }, TILT, { translate: [offset, offset, 0] }];
    const place = (point) => transformPoint(matrixOf(transform), point);
    const vertex = (at) => place([...mesh.positions.subarray(3 * mesh.indices[at], 3 * mesh.indices[at] + 3)]);
    const stage = stageOf({ shapes: [{ ...MESH, transform }] }, { mesh });
    t.true(isSplit(stage.geometry));
    const random = seededRandom(2);
    let escaped = 0;
    for (let ray = 0; ray < 8000; ray++) {
      const [at, share] = [ray % (mesh.indices.length - 1), random()];
      const origin = rounded(place(pointIn(random, 0.3)));
      const target = add(scale(vertex(at), 1 - share), scale(vertex(at + 1), share));
      if (!stage.reaches(origin, towards(origin, target))) escaped++;
    }
    t.is(escaped, 0);
  });
}

test('of two cut triangles back to back, the one that faces the ray shows', (t) => {
  const random = seededRandom(3);
  const fronts = slivers(random, 300, 0.1);
  const triangles = [...fronts, ...fronts.map((corners) => corners.toReversed())];
  const stage = stageOf({ shapes: [MESH] }, { mesh: meshOf(triangles) });
  t.true(isSplit(stage.geometry));
  const cosines = Array.from({ length: 2000 }, () => {
    const origin = pointIn(random, 2);
    const direction = towards(origin, pointIn(random, 1));
    const hit = stage.intersect(origin, direction);
    return hit ? dot(hit.normal, direction) : [];
  }).flat();
  t.true(cosines.length > 500);
  t.true(Math.max(...cosines) < 0);
});

function sceneOf(count, edit) {
  const scene = decoded(sceneCodec, {
    camera: { position: [0, 1, 4], target: [0, 0, 0] },
    film: { width: 16, height: 10 },
    integrator: { maxDepth: 3 },
    shapes: [{ ...MESH, ...edit }],
    lights: [{ type: 'environment' }],
  });
  const mesh = meshOf(slivers(seededRandom(4), count, 0.02));
  return { scene, meshes: new Map([['mesh', mesh]]), bitmaps: new Map(), grids: new Map() };
}

for (const count of [500, 4200]) {
  test(`a world of ${count} cut triangles has the bits of a fresh build after each edit`, (t) => {
    let world = buildBvh(sceneOf(count));
    t.true(isSplit(world));
    for (const edit of [{ material: { type: 'lambert', albedo: 0.2 } }, { transform: TILT }, {}]) {
      world = updateWorld(world, sceneOf(count, edit));
      t.deepEqual(pictureOf(world), pictureOf(buildBvh(inSeries(sceneOf(count, edit)))));
    }
  });
}
