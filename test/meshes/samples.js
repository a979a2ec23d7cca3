import { deflateSync } from 'node:zlib';
import { cross, length, subtract } from '../../dist/domain/matrix.js';
import { readMesh } from '../../dist/formats/meshes/read-mesh.js';
import { memoryFiles } from '../loading/memory-files.js';
import { run } from '../loading/support.js';

/** Reads `content` as the file `model`, whose name says nothing of its format, with `others` beside it. */
export async function read(content, others = {}, context = {}) {
  const warnings = [];
  const files = memoryFiles({ model: content, ...others });
  const file = await run(readMesh('model', { files, warn: ({ message }) => warnings.push(message), ...context }));
  return { ...file, warnings };
}

/** An attribute's values at each corner of each triangle. */
export function cornersOf(mesh, name = 'positions') {
  const width = (3 * mesh[name].length) / mesh.positions.length;
  const at = (vertex) => [...mesh[name].subarray(width * vertex, width * (vertex + 1))];
  const triangle = (_, index) => [...mesh.indices.subarray(3 * index, 3 * index + 3)].map(at);
  return Array.from({ length: mesh.indices.length / 3 }, triangle);
}

/** Each triangle's normal, twice as long as its area. */
export const windingsOf = (mesh) => cornersOf(mesh).map(([a, b, c]) => cross(subtract(b, a), subtract(c, a)));

export const areaOf = (mesh) => windingsOf(mesh).reduce((sum, winding) => sum + length(winding) / 2, 0);

const bytesOf = (Type, values) => Buffer.from(Type.from(values.flat()).buffer);
const count64 = (...counts) => bytesOf(BigUint64Array, counts.map(BigInt));

export const SQUARE = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
];
const HALVES = [
  [0, 1, 2],
  [0, 2, 3],
];
export const SQUARE_TRIANGLES = HALVES.map((half) => half.map((corner) => SQUARE[corner]));

/** The unit square as one quad, with a property and an element that mean nothing to us. */
export function plySquare(format) {
  const header = `ply\nformat ${format} 1.0\nelement vertex 4\nproperty float x\nproperty short confidence
property float y\nproperty float z\nelement edge 1\nproperty list uchar short ends\nelement face 1
property list uchar int vertex_indices\nend_header\n`;
  const rows = [
    ...SQUARE.map(([x, y, z]) => [`Float ${x}`, 'Int16 -7', `Float ${y}`, `Float ${z}`]),
    ['Int8 2', 'Int16 0', 'Int16 1'],
    ['Int8 4', 'Int32 0', 'Int32 1', 'Int32 2', 'Int32 3'],
  ].map((row) => row.map((entry) => entry.split(' ')));
  if (format === 'ascii') return header + rows.map((row) => `${row.map(([, value]) => value).join(' ')}\n`).join('');
  const body = Buffer.alloc(256);
  const order = format === 'binary_big_endian' ? 'BE' : 'LE';
  let at = 0;
  for (const [type, value] of rows.flat()) at = body[`write${type}${type === 'Int8' ? '' : order}`](Number(value), at);
  return Buffer.concat([Buffer.from(header), body.subarray(0, at)]);
}

export function serialized(version, heights) {
  const parts = heights.map((z) => {
    const name = Buffer.from(version === 4 ? 'square\0' : '');
    const positions = SQUARE.map(([x, y]) => [x, y, z]);
    const uvs = SQUARE.map(([x, y]) => [x, y]);
    const body = [count64(4, 2), bytesOf(Float32Array, [...positions, ...uvs]), bytesOf(Uint32Array, HALVES)];
    const packed = deflateSync(Buffer.concat([bytesOf(Uint32Array, [0x1002]), name, ...body]));
    return Buffer.concat([bytesOf(Uint16Array, [0x041c, version]), packed]);
  });
  const offsets = parts.map((_, index) => Buffer.concat(parts.slice(0, index)).length);
  const table = version === 4 ? count64(...offsets) : bytesOf(Uint32Array, offsets);
  return Buffer.concat([...parts, table, bytesOf(Uint32Array, [parts.length])]);
}

const asciiFacet = (triangle) =>
  `facet normal 0 0 0\n outer loop\n${triangle.map((p) => `  vertex ${p.join(' ')}\n`).join('')} endloop\nendfacet\n`;
const binaryFacet = (triangle) => Buffer.concat([bytesOf(Float32Array, [0, 0, 1, ...triangle]), Buffer.alloc(2)]);
const wo3Vertex = ([x, y, z]) => bytesOf(Float32Array, [x, y, z, 0, 0, 1, x, y]);
const wo3Triangle = (half, slot) => bytesOf(Int32Array, [half, slot]);

/** The unit square in every format. */
export const SQUARES = {
  obj: `${SQUARE.map((p) => `v ${p.join(' ')}\n`).join('')}vt 0 0\nvn 0 0 1\nusemtl a\ns 1\nf 1/1/1 2/1/1 3/1 -1//1\n`,
  'ascii PLY': plySquare('ascii'),
  'little-endian PLY': plySquare('binary_little_endian'),
  'big-endian PLY': plySquare('binary_big_endian'),
  'ascii STL': `solid a square\n${SQUARE_TRIANGLES.map(asciiFacet).join('')}endsolid a square\n`,
  'binary STL': Buffer.concat([
    Buffer.from('solid facet, as some binary files begin'.padEnd(80)),
    bytesOf(Uint32Array, [2]),
    ...SQUARE_TRIANGLES.map(binaryFacet),
  ]),
  wo3: Buffer.concat([count64(4), ...SQUARE.map(wo3Vertex), count64(2), ...HALVES.map(wo3Triangle)]),
  'serialized 3': serialized(3, [0]),
  'serialized 4': serialized(4, [0, 5]),
};
