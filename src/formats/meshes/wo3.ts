import type { ByteWindow } from './byte-window.js';
import { checkSize } from './check-mesh.js';
import { type MeshFile, slotOf } from './mesh-file.js';

/** Floats of a vertex: position, normal and (u, v). */
const VERTEX_WORDS = 8;
/** Three indices and a material number. */
const TRIANGLE_WORDS = 4;

/** The bytes of a `.wo3` file with these counts. */
export const wo3Size = (vertices: number, triangles: number): number =>
  16 + 4 * (VERTEX_WORDS * vertices + TRIANGLE_WORDS * triangles);

/** Copies `width` words, from word `first` on, out of each row of a table. */
function columns<T extends Float32Array | Uint32Array>(table: T, stride: number, first: number, width: number): T {
  const rows = table.length / stride;
  const result = table.slice(0, rows * width) as T;
  for (let row = 0; row < rows; row++) {
    for (let word = 0; word < width; word++) result[row * width + word] = table[row * stride + first + word];
  }
  return result;
}

/** Tungsten's mesh: a table of vertices, then one of triangles, each after its 64-bit count. All is little-endian. */
export async function readWo3(window: ByteWindow): Promise<MeshFile> {
  const readTable = async (words: number, check: (count: number) => void): Promise<ArrayBuffer> => {
    await window.fill(8);
    const count = Number(window.view.getBigUint64(window.take(8), true));
    check(count);
    await window.fill(4 * words * count);
    const start = window.take(4 * words * count);
    return window.bytes.slice(start, window.at).buffer;
  };
  const vertices = new Float32Array(await readTable(VERTEX_WORDS, (count) => checkSize(window.path, 0, count)));
  const triangles = new Uint32Array(await readTable(TRIANGLE_WORDS, (count) => checkSize(window.path, count)));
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
