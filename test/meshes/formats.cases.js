import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import { encodeMesh } from '../../dist/formats/meshes/encode-mesh.js';
import { readMesh } from '../../dist/formats/meshes/read-mesh.js';
import { run } from '../loading/support.js';
import { allNear } from '../support/near.js';
import { isClear, isSound, mutationsOf } from './mutations.js';
import { areaOf, cornersOf, read, SQUARE_TRIANGLES, SQUARES, windingsOf } from './samples.js';

for (const [format, content] of Object.entries(SQUARES)) {
  test(`${format}: the unit square is two triangles of area 1, gzipped or not`, async (t) => {
    for (const bytes of [content, gzipSync(content)]) {
      const { mesh, warnings } = await read(bytes);
      t.deepEqual(cornersOf(mesh), SQUARE_TRIANGLES);
      t.is(areaOf(mesh), 1);
      t.deepEqual(warnings, []);
    }
  });

  test(`${format}: a mutated file gives a sound mesh or a clear error`, async (t) => {
    const holds = (bytes) => read(bytes, {}, { ownMaterials: true }).then(({ mesh }) => isSound(mesh), isClear);
    await t.notThrowsAsync(fc.assert(fc.asyncProperty(mutationsOf(content), holds), { seed: 4, numRuns: 300 }));
  });

  if (typeof content !== 'string') continue;
  test(`${format}: line endings, tabs and encodings change nothing`, async (t) => {
    const utf16 = () => Buffer.from(`\ufeff${content}`, 'utf16le');
    const spaced = [content.replaceAll('\n', '\r\n'), content.replaceAll('\n', '\r'), content.replaceAll(' ', ' \t')];
    for (const variant of [...spaced, `\ufeff${content}`, content.trim(), utf16(), utf16().swap16()]) {
      t.deepEqual((await read(variant)).mesh, (await read(content)).mesh);
    }
  });
}

test('a file that is cut off is an error', async (t) => {
  for (const [format, content] of Object.entries(SQUARES)) {
    const cut = { obj: 12, 'ascii STL': 40 }[format] ?? 5;
    const error = await t.throwsAsync(read(content.slice(0, -cut)), { name: 'InputError' }, format);
    t.regex(error.message, /cut off|known format/, format);
  }
});

test('no count in a header is trusted', async (t) => {
  const ply = SQUARES['ascii PLY'];
  await t.throwsAsync(read(ply.replace('face 1', 'face 4000000000')), { message: /4000000000 triangles; the limit/ });
  await t.throwsAsync(read(ply.replace('face 1', 'face 30000000')), { message: /cut off after 1 of 30000000/ });
  await t.throwsAsync(read(ply.replace('4 0 1 2 3', '4 0 1 2 4')), { message: /^model:18: a face uses vertex 4/ });
});

test('lines may straddle the pieces of a file that is larger than the window on it', async (t) => {
  const faces = 12_000;
  const face = (_, index) => `v ${index} 0 0\r\nv ${index} 1 0 # ${'.'.repeat(800)}\r\nv 0 0 1\r\nf -3 \\\r\n-2 -1\r\n`;
  const filesOf = (text) => ({
    async *chunks() {
      const bytes = Buffer.from(text);
      for (let at = 0; at < bytes.length; at += 99_991) yield bytes.subarray(at, at + 99_991);
    },
  });
  const text = Array.from({ length: faces }, face).join('');
  const { mesh } = await run(readMesh('long', { files: filesOf(text), warn: t.fail }));
  t.is(mesh.indices.length, 3 * faces);
  t.true(cornersOf(mesh).every((corners, index) => `${corners}` === `${index},0,0,${index},1,0,0,0,1`));
  await t.throwsAsync(run(readMesh('long', { files: filesOf(`${text}v x`), warn: t.fail })), {
    message: /^long:60001:/,
  });
});

test('wo3 keeps normals, texture coordinates and material numbers', async (t) => {
  const { mesh } = await read(SQUARES.wo3);
  allNear(t, mesh.uvs, [0, 0, 1, 0, 1, 1, 0, 1]);
  allNear(t, mesh.normals.slice(9), [0, 0, 1]);
  allNear(t, mesh.slots, [0, 1]);
});

test('a .serialized file gives the part that is asked for', async (t) => {
  const archives = new Map();
  const part = (index) => read(SQUARES['serialized 4'], {}, { part: index, archives });
  t.is((await part(1)).mesh.positions[2], 5);
  t.is((await part(0)).mesh.positions[2], 0);
  await t.throwsAsync(part(2), { message: /has no mesh 2/ });
});

const ply = (faces, body) =>
  `ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n${faces}
end_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n${body}`;

test('PLY faces may carry colours and texture coordinates', async (t) => {
  const colors = ['red', 'green', 'blue'].map((name) => `property uchar ${name}`).join('\n');
  const faces = `element face 2\nproperty list uchar int vertex_index\nproperty list uchar float texcoord\n${colors}`;
  const body = '3 0 1 2 6 0 0 1 0 0 1 255 0 0\n3 2 1 3 6 .5 .5 .5 .5 1 1 0 188 0\n';
  const { mesh, materials } = await read(ply(faces, body), {}, { ownMaterials: true });
  allNear(t, cornersOf(mesh, 'uvs'), [0, 0, 1, 0, 0, 1, 0.5, 0.5, 0.5, 0.5, 1, 1]);
  allNear(t, cornersOf(mesh, 'colors')[1][0], [0, 0.503, 0], 1e-3);
  t.deepEqual(materials, [{ type: 'lambert', albedo: { type: 'vertex-color' } }]);
});

test('all triangles of a PLY strip face one way', async (t) => {
  const { mesh } = await read(ply('element tristrips 1\nproperty list int int vertex_indices', '5 0 1 2 3 -1'));
  allNear(t, windingsOf(mesh), [0, 0, 1, 0, 0, 1]);
});

test('an encoded mesh reads back to the same bits', async (t) => {
  const floats = (width) =>
    fc.float32Array({ minLength: 4 * width, maxLength: 4 * width, noNaN: true, noDefaultInfinity: true });
  const coordinate = fc.integer().map((value) => value / 7);
  const fields = {
    positions: floats(3),
    indices: fc.uint32Array({ minLength: 6, maxLength: 6, max: 3 }),
    normals: floats(3),
    uvs: floats(2),
    colors: floats(3),
    tangents: floats(4),
    slots: fc.uint16Array({ minLength: 2, maxLength: 2 }),
    slotNames: fc.array(fc.string({ unit: 'binary' }), { minLength: 1 }),
    origin: fc.tuple(coordinate, coordinate, coordinate),
  };
  const meshes = fc.record(fields, { requiredKeys: ['positions', 'indices'], noNullPrototype: true });
  const holds = async (mesh) => t.deepEqual((await read(encodeMesh(mesh))).mesh, mesh);
  await fc.assert(fc.asyncProperty(meshes, holds), { seed: 4 });
});
