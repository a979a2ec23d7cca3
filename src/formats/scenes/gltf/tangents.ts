import type { Mesh } from '../../../domain/assets.js';
import { add, dot, length, scale, subtract, type Vec3 } from '../../../domain/matrix.js';
import { withShading } from '../../meshes/normals.js';
import { columns, distinctCorners, vectorAt, withCornerValues } from '../../meshes/vertices.js';

/** The texture coordinates that tangents follow. */
export interface TangentSpace {
  readonly uvSet: number;
  /** The linear part of their transform: 2×2, row by row. */
  readonly matrix?: readonly number[];
}

/** The unit vector along the part of `vector` that is perpendicular to the unit `normal`; zero if there is none. */
function inPlane(vector: Vec3, normal: Vec3): Vec3 {
  const projected = subtract(vector, scale(normal, dot(vector, normal)));
  return scale(projected, 1 / (length(projected) || 1));
}

/** A number for each vertex, which those share that have the same position, normal and (u, v). */
function welded(positions: Float32Array, normals: Float32Array, uvs: Float32Array): Uint32Array {
  const count = positions.length / 3;
  const keys = [positions, normals, uvs].flatMap((values) => {
    const width = values.length / count;
    // Adding 0 turns −0 into 0.
    const bitsOf = (part: number) => new Int32Array(columns(values, width, part, 1).map((value) => value + 0).buffer);
    return Array.from({ length: width }, (_, part) => bitsOf(part));
  });
  const hashOf = (vertex: number): number =>
    keys.reduce((hash, key) => Math.imul(hash ^ key[vertex] ^ (key[vertex] >>> 16), 0x9e3779b1), 0) >>> 0;
  const buckets = new Uint32Array(count).map((_, vertex) => (hashOf(vertex) / 2 ** 32) * count);
  return distinctCorners(buckets, count, keys).indices;
}

/**
 * The mesh with the tangents that normal maps are baked for (Mikkelsen 2008): at each vertex the mean direction of
 * growing u, weighted by the triangles' angles. Triangles whose texture is mirrored are averaged apart from the others.
 */
export function withTangents(given: Mesh, { uvSet, matrix: [a, b, c, d] = [1, 0, 0, 1] }: TangentSpace): Mesh {
  const uvsOf = ({ uvs, extraUvs }: Mesh) => extraUvs?.[uvSet - 1] ?? uvs;
  const mesh = uvsOf(given) ? withShading(given, 'smooth', 0) : given;
  const [{ positions, normals, indices }, uvs] = [mesh, uvsOf(mesh)];
  if (!uvs || !normals) return given;
  const points = welded(positions, normals, uvs);
  // Each point has two sums, of which the second is for mirrored triangles.
  const sums = new Float32Array(2 * 4 * points.length);
  const picks = new Int32Array(indices.length).fill(-1);
  const edge = (from: number, to: number): Vec3 => subtract(vectorAt(positions, to), vectorAt(positions, from));
  const step = (from: number, to: number): readonly [number, number] => {
    const [du, dv] = [uvs[2 * to] - uvs[2 * from], uvs[2 * to + 1] - uvs[2 * from + 1]];
    return [a * du + b * dv, c * du + d * dv];
  };
  for (let first = 0; first < indices.length; first += 3) {
    const [p, q, r] = [indices[first], indices[first + 1], indices[first + 2]];
    const [step1, step2] = [step(p, q), step(p, r)];
    const sign = Math.sign(step1[0] * step2[1] - step1[1] * step2[0]);
    if (!sign) continue;
    const dpdu = subtract(scale(edge(p, q), sign * step2[1]), scale(edge(p, r), sign * step1[1]));
    for (let corner = 0; corner < 3; corner++) {
      const vertex = indices[first + corner];
      const stored = vectorAt(normals, vertex);
      const normal = scale(stored, 1 / length(stored));
      const next = inPlane(edge(vertex, indices[first + ((corner + 1) % 3)]), normal);
      const last = inPlane(edge(vertex, indices[first + ((corner + 2) % 3)]), normal);
      const angle = 2 * Math.atan2(length(subtract(next, last)), length(add(next, last)));
      const tangent = inPlane(dpdu, normal);
      const pick = 2 * points[vertex] + (sign < 0 ? 1 : 0);
      for (let axis = 0; axis < 3; axis++) sums[4 * pick + axis] += angle * tangent[axis];
      sums[4 * pick + 3] = sign;
      picks[first + corner] = pick;
    }
  }
  for (let at = 0; at < sums.length; at += 4) {
    const size = Math.hypot(sums[at], sums[at + 1], sums[at + 2]) || 1;
    for (let axis = 0; axis < 3; axis++) sums[at + axis] /= size;
  }
  // A triangle without area in the texture takes the tangents of its neighbours.
  for (let corner = 0; corner < picks.length; corner++) {
    const unmirrored = 2 * points[indices[corner]];
    if (picks[corner] < 0) picks[corner] = sums[4 * unmirrored + 3] ? unmirrored : unmirrored + 1;
  }
  return withCornerValues(mesh, { tangents: { values: sums, picks } });
}
