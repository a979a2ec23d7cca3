import type { ByteWindow } from './byte-window.js';
import { checkSize } from './check-mesh.js';
import { type MeshFile, slotOf } from './mesh-file.js';
import { columns } from './vertices.js';

/** Floats of a vertex: position, normal and (u, v). */
const VERTEX_WORDS = 8;
/** Three indices and a material number. */
const TRIANGLE_WORDS = 4;

/** The bytes of a `.wo3` file with these counts. */
export const wo3Size = (vertices: number, triangles: number): number =>
  16 + 4 * (VERTEX_WORDS * vertices + TRIANGLE_WORDS * triangles);

/** Tungsten's mesh: a table of vertices, then one of triangles, each after its 64-bit count. All is little-endian. */
export async function readWo3(window: ByteWindow): Promise<MeshFile> {
  const vertexCount = await window.count();
  checkSize(window.path, 0, vertexCount);
  const vertices = new Float32Array(await window.block(4 * VERTEX_WORDS * vertexCount));
  const triangleCount = await window.count();
  checkSize(window.path, triangleCount);
  const triangles = new Uint32Array(await window.block(4 * TRIANGLE_WORDS * triangleCount));
  // The material number is signed, and −1 stands for none.
  const numbers = new Int32Array(columns(triangles, TRIANGLE_WORDS, 3, 1).buffer);
  return {
    mesh: {
      positions: columns(vertices, VERTEX_WORDS, 0, 3),
      normals: columns(vertices, VERTEX_WORDS, 3, 3),
      uvs: columns(vertices, VERTEX_WORDS, 6, 2),
      indices: columns(triangles, TRIANGLE_WORDS, 0, 3),
      ...(numbers.some((number) => number > 0) && { slots: new Uint16Array(numbers.map(slotOf)) }),
    },
  };
}
