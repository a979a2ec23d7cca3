import { right } from 'fp-ts/lib/Either.js';
import { type CheckedTask, catching } from '../../domain/checked.js';
import type { MaterialInput } from '../../domain/scene/material.js';
import { ByteWindow } from './byte-window.js';
import { checkMesh } from './check-mesh.js';
import type { MeshContext, MeshFile } from './mesh-file.js';
import { slotCount } from './mesh-file.js';
import { type MeshFormat, meshFormat, SNIFF_BYTES } from './mesh-format.js';
import { readObj } from './obj.js';
import { readPly } from './ply.js';
import { readSerialized } from './serialized.js';
import { readAsciiStl, readBinaryStl } from './stl.js';
import { readWo3 } from './wo3.js';

const READERS: Readonly<Record<MeshFormat, (window: ByteWindow, context: MeshContext) => Promise<MeshFile>>> = {
  obj: readObj,
  ply: readPly,
  'ascii-stl': readAsciiStl,
  'binary-stl': readBinaryStl,
  wo3: readWo3,
  serialized: readSerialized,
  gltf: async ({ path }, context) => (await import('../scenes/gltf/flatten.js')).readGltfMesh(path, context),
};

const VERTEX_COLORED: MaterialInput = { type: 'lambert', albedo: { type: 'vertex-color' } };

/** Vertex colours are a file's own material too, in the slots that have no other. */
function withVertexColoredSlots(file: MeshFile): MeshFile {
  const { mesh, materials } = file;
  if (!mesh.colors) return file;
  const filled = Array.from({ length: slotCount(mesh) }, (_, slot) => materials?.[slot] ?? VERTEX_COLORED);
  return { ...file, materials: filled };
}

async function parseMesh(path: string, context: MeshContext): Promise<MeshFile> {
  const window: ByteWindow = new ByteWindow(path, context.files.chunks(path));
  try {
    await window.fill(SNIFF_BYTES);
    if (window.end === 0) window.fail('the file is empty');
    const format = meshFormat(window.ahead, path);
    if (!format) window.fail('is not a mesh in a known format: OBJ, PLY, STL, glTF, GLB, .wo3 or .serialized');
    if (context.part && format !== 'serialized') {
      context.warn({ file: path, message: '"part" applies only to .serialized files; the whole mesh is used' });
    }
    const read = await READERS[format](window, context);
    const file = { ...read, mesh: checkMesh(path, read.mesh) };
    return context.ownMaterials ? withVertexColoredSlots(file) : file;
  } finally {
    await window.close();
  }
}

/** Reads the mesh file at a located `path`, telling its format by content. */
export const readMesh = (path: string, context: MeshContext): CheckedTask<MeshFile> =>
  catching(() => parseMesh(path, context).then(right));
