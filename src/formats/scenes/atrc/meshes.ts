import { right } from 'fp-ts/lib/Either.js';
import type { Mesh } from '../../../domain/assets.js';
import { type CheckedTask, catching } from '../../../domain/checked.js';
import { InputError } from '../../../domain/errors.js';
import { viewOf } from '../../bytes.js';
import { checkMesh, checkSize } from '../../meshes/check-mesh.js';
import type { MeshContext, MeshFile } from '../../meshes/mesh-file.js';
import { readMesh } from '../../meshes/read-mesh.js';
import { columns, inOrder } from '../../meshes/vertices.js';

const COUNT_BYTES = 8;
/** A position, a normal and (u, v). */
const VERTEX_FLOATS = 8;

/** Atrc's own `.bm`: a 64-bit count of triangles, then three vertices for each. */
function readBinaryMesh(bytes: Uint8Array, file: string): Mesh {
  const triangles = bytes.length < COUNT_BYTES ? 0 : Number(viewOf(bytes).getBigUint64(0, true));
  checkSize(file, triangles);
  const needed = COUNT_BYTES + 3 * triangles * 4 * VERTEX_FLOATS;
  if (bytes.length !== needed) {
    throw new InputError({ file, message: `has ${bytes.length} bytes, but its ${triangles} triangles take ${needed}` });
  }
  const table = new Float32Array(new Uint8Array(bytes.subarray(COUNT_BYTES)).buffer);
  const attribute = (first: number, size: number): Float32Array => columns(table, VERTEX_FLOATS, first, size);
  return {
    positions: attribute(0, 3),
    normals: attribute(3, 3),
    uvs: attribute(6, 2),
    indices: inOrder(3 * triangles),
  };
}

/** Atrc's own format, which has no mark but its extension, or any that we read. */
export function readAtrcMesh(path: string, context: MeshContext): CheckedTask<MeshFile> {
  if (!/\.bm$/i.test(path)) return readMesh(path, context);
  return catching(async () => right({ mesh: checkMesh(path, readBinaryMesh(await context.files.read(path), path)) }));
}
