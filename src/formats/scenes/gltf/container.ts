import type { GLTF } from '@gltf-transform/core';
import { InputError } from '../../../domain/errors.js';
import { total } from '../../../domain/total.js';
import { bufferOf } from '../../bytes.js';
import { decodeText } from '../../text.js';
import type { SceneFile } from '../importer.js';
import { parseJson } from '../json.js';

const GLB_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

/** The steps from the root of a file's JSON to one value. */
export type Path = readonly (string | number)[];

/** A `.gltf` or `.glb` file, taken apart but not yet checked. */
export interface Container {
  readonly json: GLTF.IGLTF;
  /** The file's length in bytes. */
  readonly size: number;
  /** A GLB's own buffer. */
  readonly binary?: Uint8Array;
  /** Throws an `InputError` about the value at a path into `json`. */
  fail(field: Path, message: string): never;
}

function glbChunks(file: string, bytes: Buffer): Map<string, Uint8Array> {
  const need = (size: number): void => {
    if (size <= bytes.length) return;
    throw new InputError({ file, message: `the file is cut off: it has ${bytes.length} of at least ${size} bytes` });
  };
  need(GLB_HEADER_BYTES);
  const version = bytes.readUInt32LE(4);
  if (version !== 2) throw new InputError({ file, message: `is GLB version ${version}; only version 2 is read` });
  const size = bytes.readUInt32LE(8);
  need(size);
  const chunks = new Map<string, Uint8Array>();
  for (let at = GLB_HEADER_BYTES; at + CHUNK_HEADER_BYTES <= size && chunks.size < 2; ) {
    const start = at + CHUNK_HEADER_BYTES;
    const end = start + bytes.readUInt32LE(at);
    need(end);
    chunks.set(bytes.toString('latin1', at + 4, start), bytes.subarray(start, end));
    at = end;
  }
  return chunks;
}

export async function readContainer({ path, files }: SceneFile): Promise<Container> {
  const bytes = bufferOf(await files.read(path));
  const chunks = bytes.toString('latin1', 0, 4) === 'glTF' ? glbChunks(path, bytes) : undefined;
  const source = chunks ? chunks.get('JSON') : bytes;
  if (!source) throw new InputError({ file: path, message: 'has no JSON chunk' });
  // Some writers pad the chunk with zeros in place of spaces.
  const text = decodeText(chunks ? source.subarray(0, source.findLastIndex(Boolean) + 1) : source);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    // Slower, but it forgives comments and says where a fault is.
    json = parseJson(text, path).value;
  }
  return {
    json: json as GLTF.IGLTF,
    size: bytes.length,
    binary: chunks?.get('BIN\0'),
    fail(steps, message) {
      const field = steps.map((step) => (/^\d+$/.test(`${step}`) ? `[${step}]` : `.${step}`)).join('');
      const place = chunks ? { file: path } : parseJson(text, path).placeOf(steps);
      throw new InputError({ ...place, field: field.slice(1), message });
    },
  };
}

/** The bytes of a `data:` URI; undefined for any other. */
export function dataOf(uri: string): Uint8Array | undefined {
  if (!/^data:/i.test(uri)) return undefined;
  const comma = uri.indexOf(',');
  const payload = uri.slice(comma + 1);
  if (uri.slice(0, comma).endsWith(';base64')) return Buffer.from(payload, 'base64');
  const unescaped = payload.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(unescaped, 'latin1');
}

/** The file that a relative URI names. Not every exporter escapes its names. */
export async function locateUri(uri: string, { path, files }: SceneFile): Promise<string | undefined> {
  const unescaped = uri.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
  return (await files.locate(unescaped, path)) ?? files.locate(uri, path);
}

interface Buffers {
  /** What the file's buffers really hold, whatever lengths they claim. */
  readonly buffers: readonly Uint8Array[];
  /** The size of the file, with that of its buffers' files. */
  readonly fileBytes: number;
}

/** A file that several buffers name is read once. */
export async function readBuffers({ json, binary, size, fail }: Container, file: SceneFile): Promise<Buffers> {
  const outside = new Map<string, Uint8Array>();
  async function read(uri: string, index: number): Promise<Uint8Array> {
    const missing = (): never => fail(['buffers', index, 'uri'], `cannot find "${uri}"; only local files are read`);
    const path = (await locateUri(uri, file)) ?? missing();
    const bytes = outside.get(path) ?? (await file.files.read(path));
    outside.set(path, bytes);
    return bytes;
  }
  const buffers: Uint8Array[] = [];
  for (const [index, { uri, extensions: own }] of (json.buffers ?? []).entries()) {
    const isFallback = Object.values(own ?? {}).some((value) => (value as { fallback?: boolean }).fallback);
    if (isFallback || uri === undefined) buffers.push((index === 0 && binary) || new Uint8Array());
    else buffers.push(dataOf(uri) ?? (await read(uri, index)));
  }
  return { buffers, fileBytes: size + total([...outside.values()].map(({ length }) => length)) };
}
