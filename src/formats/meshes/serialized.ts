import { Readable } from 'node:stream';
import { createInflate } from 'node:zlib';
import { InputError, messageOf } from '../../domain/errors.js';
import type { Reserve } from '../../domain/files.js';
import { viewOf } from '../bytes.js';
import { ByteWindow } from './byte-window.js';
import { checkSize } from './check-mesh.js';
import type { MeshContext, MeshFile } from './mesh-file.js';
import { narrowPositions } from './vertices.js';

export const SERIALIZED_MAGIC = 0x041c;
/** The magic number and the version, before each part's zlib stream. */
const PART_HEADER_BYTES = 4;
const FLAGS = { normals: 0x1, uvs: 0x2, colors: 0x8, faceNormals: 0x10, doubles: 0x2000 } as const;

/** Where each part starts. The file ends with these offsets, 64-bit from version 4 on, and their count. */
function serializedParts(path: string, bytes: Uint8Array): number[] {
  const view = viewOf(bytes);
  const size = view.getUint16(2, true) >= 4 ? 8 : 4;
  const count = view.getUint32(bytes.length - 4, true);
  const table = bytes.length - 4 - count * size;
  const damaged = () => new InputError({ file: path, message: 'the table of meshes at its end is cut off or damaged' });
  if (count === 0 || table < PART_HEADER_BYTES) throw damaged();
  return Array.from({ length: count }, (_, part) => {
    const at = table + part * size;
    const offset = size === 8 ? Number(view.getBigUint64(at, true)) : view.getUint32(at, true);
    if (offset + PART_HEADER_BYTES > table || view.getUint16(offset, true) !== SERIALIZED_MAGIC) throw damaged();
    return offset;
  });
}

/** Inflates only as far as it is read, so that the counts are checked before the rest is unpacked. */
async function* inflate(path: string, packed: Uint8Array, reserve: Reserve): AsyncIterable<Uint8Array> {
  try {
    for await (const chunk of Readable.from([packed]).pipe(createInflate({ chunkSize: 2 ** 18 }))) {
      reserve(chunk.length);
      yield chunk;
    }
  } catch (error) {
    throw new InputError({ file: path, message: `its compressed data is damaged (${messageOf(error)})` });
  }
}

async function readPart(window: ByteWindow, version: number): Promise<MeshFile> {
  await window.fill();
  const flags = window.view.getUint32(window.take(4), true);
  // From version 4 on a name follows, ended by a zero.
  if (version >= 4) window.take(window.ahead.indexOf(0) + 1);
  const [vertices, triangles] = [await window.count(), await window.count()];
  checkSize(window.path, triangles, vertices);

  const Floats = flags & FLAGS.doubles ? Float64Array : Float32Array;
  const floats = async (width: number) => new Floats(await window.block(width * vertices * Floats.BYTES_PER_ELEMENT));
  const attribute = async (flag: number, width: number) =>
    flags & flag ? new Float32Array(await floats(width)) : undefined;
  const positions = await floats(3);
  const normals = await attribute(FLAGS.normals, 3);
  const uvs = await attribute(FLAGS.uvs, 2);
  const colors = await attribute(FLAGS.colors, 3);
  return {
    mesh: {
      ...(positions instanceof Float64Array ? narrowPositions(positions) : { positions }),
      indices: new Uint32Array(await window.block(3 * 4 * triangles)),
      ...(normals && !(flags & FLAGS.faceNormals) && { normals }),
      ...(uvs && { uvs }),
      ...(colors && { colors }),
    },
  };
}

/** One mesh of a Mitsuba `.serialized` file. (u, v) is as stored. */
export async function readSerialized(file: ByteWindow, { part = 0, archives, files }: MeshContext): Promise<MeshFile> {
  if (!archives?.has(file.path)) await file.fill(Infinity);
  const bytes = archives?.get(file.path) ?? file.ahead;
  archives?.set(file.path, bytes);
  const offsets = serializedParts(file.path, bytes);
  if (part >= offsets.length) file.fail(`has no mesh ${part}; its ${offsets.length} are counted from 0`);
  const packed = bytes.subarray(offsets[part] + PART_HEADER_BYTES);
  const window = new ByteWindow(file.path, inflate(file.path, packed, files.reserve));
  try {
    return { ...(await readPart(window, file.view.getUint16(2, true))), parts: offsets.length };
  } finally {
    await window.close();
  }
}
