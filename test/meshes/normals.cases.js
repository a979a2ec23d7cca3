import test from 'ava';
import { normalize } from '../../dist/domain/matrix.js';
import { withShading } from '../../dist/formats/meshes/normals.js';
import { allNear } from '../support/near.js';
import { cornersOf, read, windingsOf } from './samples.js';

const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [1, 2, 4].map((bit) => (bits & bit ? 1 : -1)));
const FACES = ['1 3 4 2', '5 6 8 7', '1 2 6 5', '3 7 8 4', '1 5 7 3', '2 4 8 6'];
const { mesh: cube } = await read(
  [...CORNERS.map((corner) => `v ${corner.join(' ')}`), ...FACES.map((face) => `f ${face}`)].join('\n'),
);

/** As in STL, where triangles share no vertices. */
const soup = { positions: Float32Array.from(cornersOf(cube).flat(2)), indices: cube.indices.map((_, index) => index) };

test('a smooth cube has diagonal normals, however its faces are cut and whether or not they share vertices', (t) => {
  for (const mesh of [withShading(cube, 'smooth'), withShading(soup, 'smooth'), withShading(soup, 'smooth', 91)]) {
    allNear(t, cornersOf(mesh, 'normals'), cornersOf(mesh).flat().map(normalize));
  }
});

test('edges sharper than the crease angle stay sharp, at four vertices a face', (t) => {
  for (const angle of [0, 89]) {
    const mesh = withShading(cube, 'smooth', angle);
    const flat = windingsOf(cube).map((winding) => Array(3).fill(normalize(winding)));
    allNear(t, cornersOf(mesh, 'normals'), flat);
    t.deepEqual(cornersOf(mesh), cornersOf(cube));
    t.is(mesh.positions.length, 3 * 24);
  }
});

test('each mode keeps, drops or replaces given normals, and leaves its input alone', (t) => {
  const given = { ...cube, normals: new Float32Array(24).fill(1) };
  t.is(withShading(cube, 'given'), cube);
  t.is(withShading(given, 'given'), given);
  t.is(withShading(given, 'smooth'), given);
  t.is(withShading(given, 'flat').normals, undefined);
  allNear(t, withShading(given, 'recompute').normals, CORNERS.map(normalize));
  t.true(given.normals.every((value) => value === 1));
});

test('a normal of zero length is computed', (t) => {
  const { normals } = withShading({ ...cube, normals: new Float32Array(24).fill(1, 3) }, 'given');
  allNear(t, normals.slice(0, 6), [normalize(CORNERS[0]), 1, 1, 1]);
});

test('the two sides of a sheet do not cancel', (t) => {
  const sheet = { positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0), indices: Uint32Array.of(0, 1, 2, 2, 1, 0) };
  allNear(t, withShading(sheet, 'smooth').normals.map(Math.abs), [0, 0, 1, 0, 0, 1, 0, 0, 1]);
});
