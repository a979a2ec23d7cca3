import { right } from 'fp-ts/lib/Either.js';
import type { Mesh } from '../../../domain/assets.js';
import { type CheckedTask, catching } from '../../../domain/checked.js';
import { InputError } from '../../../domain/errors.js';
import { viewOf } from '../../bytes.js';
import { checkMesh, checkSize } from '../../meshes/check-mesh.js';
import type { MeshContext, MeshFile } from '../../meshes/mesh-file.js';
import { readMesh } from '../../meshes/read-mesh.js';

const COUNT_BYTES = 8;
/** Three vertices, each a position, a normal and (u, v), in 32-bit floats. */
const TRIANGLE_BYTES = 3 * 8 * 4;

/** Atrc's own `.bm`: a 64-bit count of triangles, then their records. */
function readBinaryMesh(bytes: Uint8Array, file: string): Mesh {
  const view = viewOf(bytes);
  const triangles = bytes.length < COUNT_BYTES ? 0 : Number(view.getBigUint64(0, true));
  checkSize(file, triangles);
  const needed = COUNT_BYTES + triangles * TRIANGLE_BYTES;
  if (bytes.length !== needed) {
    throw new InputError({ file, message: `has ${bytes.length} bytes, but its ${triangles} triangles take ${needed}` });
  }
  const attribute = (first: number, size: number): Float32Array =>
    new Float32Array(3 * triangles * size).map((_, index) =>
      view.getFloat32(COUNT_BYTES + 4 * (8 * Math.floor(index / size) + first + (index % size)), true),
    );
  const indices = new Uint32Array(3 * triangles).map((_, index) => index);
  return { positions: attribute(0, 3), normals: attribute(3, 3), uvs: attribute(6, 2), indices };
}

/** Atrc's own format, which has no mark but its extension, or any that we read. */
export function readAtrcMesh(path: string, context: MeshContext): CheckedTask<MeshFile> {
  if (!/\.bm$/i.test(path)) return readMesh(path, context);
  return catching(async () => right({ mesh: checkMesh(path, readBinaryMesh(await context.files.read(path), path)) }));
}
