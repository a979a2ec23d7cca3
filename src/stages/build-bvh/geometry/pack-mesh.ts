import { column, cross, determinant, fromAxes, length, type Matrix, scale } from '../../../domain/matrix.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import type { PackedPart } from './parts.js';
import type { PlacedTriangles } from './primitives.js';

/** Places the vertices in double precision, so that each is rounded only once. */
export function bakePositions({ mesh: { positions }, matrix }: PlacedTriangles, baked: Float32Array): void {
  const [xx, xy, xz, xOffset, yx, yy, yz, yOffset, zx, zy, zz, zOffset] = matrix;
  for (let at = 0; at < positions.length; at += 3) {
    const x = positions[at];
    const y = positions[at + 1];
    const z = positions[at + 2];
    baked[at] = xx * x + xy * y + xz * z + xOffset;
    baked[at + 1] = yx * x + yy * y + yz * z + yOffset;
    baked[at + 2] = zx * x + zy * y + zz * z + zOffset;
  }
}

/** The linear part, scaled to about 1, for what needs only directions. */
function directionTransform(matrix: Matrix): Matrix {
  const [x, y, z] = [0, 1, 2].map((index) => column(matrix, index));
  const factor = 1 / Math.max(length(x), length(y), length(z));
  return fromAxes(scale(x, factor), scale(y, factor), scale(z, factor));
}

/** The cofactors carry normals as the inverse transpose does, but for a sign, and exist even if the mesh is squashed flat. */
function normalTransform(matrix: Matrix): Matrix {
  const [x, y, z] = [0, 1, 2].map((index) => column(matrix, index));
  return directionTransform(fromAxes(cross(y, z), cross(z, x), cross(x, y)));
}

/** 1 if the front is where the placed corners run counter-clockwise, and otherwise −1. */
export const sideOf = (matrix: Matrix, flipNormals: boolean): number =>
  determinant(matrix) < 0 !== flipNormals ? -1 : 1;

/** A kernel `TriangleMesh`. It gets only the attributes that its parts read. */
export function packMesh(
  packing: Packing,
  { mesh, matrix }: PlacedTriangles,
  { parts, side, positions }: { parts: readonly PackedPart[]; side: number; positions: Address },
): Address {
  const { heap } = packing;
  const shared = (array: ArrayBufferView | undefined): Address =>
    array ? packing.once(array, () => heap.copy(array)) : 0;
  const mapping = parts.some(({ textured }) => textured) && {
    uvs: shared(mesh.uvs),
    colors: shared(mesh.colors),
    tangents: shared(mesh.tangents),
    tangentTransform: mesh.tangents && heap.createAffine(directionTransform(matrix)),
  };
  return heap.create(Layout.TriangleMesh, {
    indices: shared(mesh.indices),
    normals: shared(mesh.normals),
    normalTransform: mesh.normals && heap.createAffine(normalTransform(matrix)),
    parts: heap.copy(Uint32Array.from(parts, ({ address }) => address)),
    slots: parts.length > 1 ? shared(mesh.slots) : 0,
    side,
    positions,
    ...mapping,
  });
}
