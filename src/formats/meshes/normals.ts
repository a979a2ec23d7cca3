import type { Mesh } from '../../domain/assets.js';
import { radians } from '../../domain/matrix.js';
import type { Shape } from '../../domain/scene/shape.js';
import { gather, withCornerValues } from './vertices.js';

export type Shading = Extract<Shape, { type: 'mesh' }>['shading'];

type Triangles = Pick<Mesh, 'positions' | 'indices'>;

/** Each triangle's unit normal (zero if it has no area), and the angle at each of its corners. */
function facets({ positions, indices }: Triangles): { normals: Float32Array; angles: Float32Array } {
  const normals = new Float32Array(indices.length);
  const angles = new Float32Array(indices.length);
  for (let at = 0; at < indices.length; at += 3) {
    const a = 3 * indices[at];
    const b = 3 * indices[at + 1];
    const c = 3 * indices[at + 2];
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    const twiceArea = Math.sqrt(x * x + y * y + z * z);
    if (twiceArea === 0) continue;
    normals[at] = x / twiceArea;
    normals[at + 1] = y / twiceArea;
    normals[at + 2] = z / twiceArea;
    const uv = ux * vx + uy * vy + uz * vz;
    angles[at] = Math.atan2(twiceArea, uv);
    angles[at + 1] = Math.atan2(twiceArea, ux * ux + uy * uy + uz * uz - uv);
    angles[at + 2] = Math.max(0, Math.PI - angles[at] - angles[at + 1]);
  }
  return { normals, angles };
}

function addScaled(sums: Float32Array, entry: number, vectors: Float32Array, vector: number, weight: number): void {
  for (let axis = 0; axis < 3; axis++) sums[3 * entry + axis] += weight * vectors[3 * vector + axis];
}

const squaredLength = (v: Float32Array, at: number): number => v[at] ** 2 + v[at + 1] ** 2 + v[at + 2] ** 2;

const triangleOf = (corner: number): number => Math.floor(corner / 3);

/** A sum this short comes from faces that cancel, such as the two sides of a sheet, and has no direction. */
const CANCELLED = 1e-10;

/**
 * A unit normal for each of `count` groups, given each corner's group: the mean of the faces' normals, weighted by
 * their angles, which does not depend on how polygons were cut (Thürmer and Wüthrich 1998).
 */
export function groupNormals(mesh: Triangles, groups: ArrayLike<number>, count: number): Float32Array {
  const { normals, angles } = facets(mesh);
  const sums = new Float32Array(3 * count);
  for (let corner = 0; corner < groups.length; corner++) {
    addScaled(sums, groups[corner], normals, triangleOf(corner), angles[corner]);
  }
  for (let corner = 0; corner < groups.length; corner++) {
    const group = groups[corner];
    if (squaredLength(sums, 3 * group) < CANCELLED) addScaled(sums, group, normals, triangleOf(corner), 1);
  }
  return normalizeAll(sums);
}

function normalizeAll(vectors: Float32Array): Float32Array {
  for (let at = 0; at < vectors.length; at += 3) {
    const size = Math.sqrt(squaredLength(vectors, at));
    if (size > 0) for (let axis = 0; axis < 3; axis++) vectors[at + axis] /= size;
    else vectors[at + 1] = 1;
  }
  return vectors;
}

/** For each vertex, the first one at the same position, so that smoothing crosses texture seams and STL's facets. */
function firstAtPosition(positions: Float32Array): Uint32Array {
  // Adding 0 turns −0 into 0.
  const bits = new Int32Array(positions.map((value) => value + 0).buffer);
  const first = new Uint32Array(positions.length / 3);
  const tableBits = Math.ceil(Math.log2(2 * first.length + 2));
  const table = new Int32Array(2 ** tableBits).fill(-1);
  const mix = (hash: number, word: number): number => Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);
  const same = (a: number, b: number): boolean =>
    bits[a] === bits[b] && bits[a + 1] === bits[b + 1] && bits[a + 2] === bits[b + 2];
  for (let vertex = 0; vertex < first.length; vertex++) {
    const at = 3 * vertex;
    let slot = mix(mix(mix(mix(0, bits[at]), bits[at + 1]), bits[at + 2]), 0) >>> (32 - tableBits);
    while (table[slot] >= 0 && !same(3 * table[slot], at)) slot = (slot + 1) % table.length;
    if (table[slot] < 0) table[slot] = vertex;
    first[vertex] = table[slot];
  }
  return first;
}

function smoothNormals(mesh: Triangles): Float32Array {
  const first = firstAtPosition(mesh.positions);
  const points = mesh.indices.map((vertex) => first[vertex]);
  return gather(groupNormals(mesh, points, first.length), 3, first);
}

/** Where more faces than this meet, each corner looks at an even sample of them, so that time stays linear. */
const MAX_NEIGHBOURS = 128;

/** Each corner takes the mean of those faces at its position that are within `creaseAngle` of its own. */
function withCreasedNormals(mesh: Mesh, creaseAngle: number): Mesh {
  const { indices } = mesh;
  const { normals, angles } = facets(mesh);
  const first = firstAtPosition(mesh.positions);
  const latestCorner = new Int32Array(first.length).fill(-1);
  const earlierCorner = new Int32Array(indices.length);
  indices.forEach((vertex, corner) => {
    earlierCorner[corner] = latestCorner[first[vertex]];
    latestCorner[first[vertex]] = corner;
  });
  // The slack keeps faces that are coplanar but for rounding together at an angle of 0.
  const minCosine = Math.cos(radians(creaseAngle)) - 1e-6;
  const cosine = (a: number, b: number): number =>
    normals[3 * a] * normals[3 * b] + normals[3 * a + 1] * normals[3 * b + 1] + normals[3 * a + 2] * normals[3 * b + 2];
  const sums = new Float32Array(3 * indices.length);
  const same = (a: number, b: number): boolean =>
    sums[3 * a] === sums[3 * b] && sums[3 * a + 1] === sums[3 * b + 1] && sums[3 * a + 2] === sums[3 * b + 2];
  const picks = new Int32Array(indices.length);
  for (const latest of latestCorner) {
    const around: number[] = [];
    for (let corner = latest; corner >= 0; corner = earlierCorner[corner]) around.push(corner);
    const stride = Math.ceil(around.length / MAX_NEIGHBOURS);
    const neighbours = stride > 1 ? around.filter((_, index) => index % stride === 0) : around;
    for (const corner of around) {
      const own = triangleOf(corner);
      for (const other of neighbours) {
        const face = triangleOf(other);
        if (cosine(own, face) >= minCosine) addScaled(sums, corner, normals, face, angles[other]);
      }
      if (squaredLength(sums, 3 * corner) < CANCELLED) addScaled(sums, corner, normals, own, 1);
      picks[corner] = neighbours.find((other) => other > corner && same(other, corner)) ?? corner;
    }
  }
  return withCornerValues(mesh, { normals: { values: normalizeAll(sums), picks } });
}

/** Exporters write zeros or NaN where they had no normal. Those are computed; the others stay as they are. */
function withUsableNormals(mesh: Mesh, given: Float32Array): Mesh {
  const unusable: number[] = [];
  for (let at = 0; at < given.length; at += 3) {
    const size = squaredLength(given, at);
    if (!(size > 0 && size < Infinity)) unusable.push(at);
  }
  if (unusable.length === 0) return mesh;
  const computed = groupNormals(mesh, mesh.indices, given.length / 3);
  const normals = given.slice();
  for (const at of unusable) normals.set(computed.subarray(at, at + 3), at);
  return { ...mesh, normals };
}

/** The mesh with the normals that a shape's `shading` and `creaseAngle` (degrees) ask for. */
export function withShading(mesh: Mesh, shading: Shading, creaseAngle = 180): Mesh {
  const { normals, ...flat } = mesh;
  if (shading === 'flat') return normals ? flat : mesh;
  if (normals && shading !== 'recompute') return withUsableNormals(mesh, normals);
  if (shading === 'given') return mesh;
  return creaseAngle >= 180 ? { ...flat, normals: smoothNormals(flat) } : withCreasedNormals(flat, creaseAngle);
}
