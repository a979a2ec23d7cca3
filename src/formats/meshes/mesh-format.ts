import { LIMITS } from '../../domain/limits.js';
import { viewOf } from '../bytes.js';
import { decodeText } from '../text.js';
import { SERIALIZED_MAGIC } from './serialized.js';
import { STL_FACET_BYTES, STL_HEADER_BYTES, STL_TITLE_BYTES } from './stl.js';
import { wo3Size } from './wo3.js';

export type MeshFormat = 'obj' | 'ply' | 'ascii-stl' | 'binary-stl' | 'wo3' | 'serialized' | 'gltf';

/** How much of a file's start tells its format. */
export const SNIFF_BYTES = 2 ** 16;

const ZLIB_DEFLATE = 8;

function textFormat(text: string): MeshFormat | undefined {
  if (/^\s*\{/.test(text)) return 'gltf';
  if (/^\s*solid/i.test(text) && /\b(facet|endsolid)\b/i.test(text)) return 'ascii-stl';
  return /^[ \t]*(v[tn]?[ \t]+[-+.\d]|f[ \t]+-?\d|(mtllib|usemtl)[ \t])/m.test(text) ? 'obj' : undefined;
}

/** Neither `.wo3` nor binary STL has a signature: their counts tell, by matching the size or else by being likely. */
function countedFormat(view: DataView, path: string): MeshFormat | undefined {
  const size = view.byteLength;
  const countAt = (at: number): number => (at + 8 <= size ? Number(view.getBigUint64(at, true)) : Infinity);
  const vertices = countAt(0);
  const facets = size >= STL_HEADER_BYTES ? view.getUint32(STL_TITLE_BYTES, true) : Infinity;
  if (size === STL_HEADER_BYTES + facets * STL_FACET_BYTES) return 'binary-stl';
  if (size === wo3Size(vertices, countAt(wo3Size(vertices, 0) - 8))) return 'wo3';
  if (/\.stl(\.gz)?$/i.test(path)) return 'binary-stl';
  if (/\.wo3(\.gz)?$/i.test(path)) return 'wo3';
  if (facets > 0 && facets <= LIMITS.triangles) return 'binary-stl';
  return vertices > 0 && vertices <= 3 * LIMITS.triangles ? 'wo3' : undefined;
}

/** The format of a file that starts with `bytes`. Its name counts only where they leave a doubt. */
export function meshFormat(bytes: Uint8Array, path = ''): MeshFormat | undefined {
  const view = viewOf(bytes);
  const text = decodeText(bytes.subarray(0, SNIFF_BYTES));
  if (text.startsWith('glTF')) return 'gltf';
  if (/^\s*ply\s/i.test(text)) return 'ply';
  if (bytes.length >= 8 && view.getUint16(0, true) === SERIALIZED_MAGIC && (bytes[4] & 0xf) === ZLIB_DEFLATE) {
    return 'serialized';
  }
  const written = textFormat(text);
  // A few writers end a text with zeros, whereas the binary formats have one among their first counts.
  if (text.slice(0, 2 * STL_HEADER_BYTES).includes('\0')) return countedFormat(view, path) ?? written;
  return written ?? (/\.obj(\.gz)?$/i.test(path) ? 'obj' : undefined);
}
