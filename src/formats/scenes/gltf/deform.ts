import type { Mesh } from '../../../domain/assets.js';
import {
  cofactors,
  determinant,
  length,
  type Matrix,
  scale,
  transformPoint,
  transformVector,
  type Vec3,
} from '../../../domain/matrix.js';
import { vectorAt } from '../../meshes/vertices.js';

const unit = (vector: Vec3): Vec3 => scale(vector, 1 / (length(vector) || 1));

/** The mesh with each vertex moved by its own matrix. Where they mirror, the front stays the front. */
export function deformed(mesh: Mesh, matrixAt: (vertex: number) => Matrix): Mesh {
  const [positions, indices] = [mesh.positions.slice(), mesh.indices.slice()];
  const [normals, tangents] = [mesh.normals?.slice(), mesh.tangents?.slice()];
  const mirrored = new Uint8Array(positions.length / 3);
  for (let vertex = 0; vertex < mirrored.length; vertex++) {
    const matrix = matrixAt(vertex);
    const sign = determinant(matrix) < 0 ? -1 : 1;
    if (sign < 0) mirrored[vertex] = 1;
    positions.set(transformPoint(matrix, vectorAt(positions, vertex)), 3 * vertex);
    normals?.set(scale(unit(transformVector(cofactors(matrix), vectorAt(normals, vertex))), sign), 3 * vertex);
    if (tangents) {
      const [x, y, z, handedness] = tangents.subarray(4 * vertex);
      tangents.set([...unit(transformVector(matrix, [x, y, z])), handedness * sign], 4 * vertex);
    }
  }
  for (let at = 0; at < indices.length; at += 3) if (mirrored[indices[at]]) indices.subarray(at + 1, at + 3).reverse();
  return { ...mesh, positions, indices, ...(normals && { normals }), ...(tangents && { tangents }) };
}
