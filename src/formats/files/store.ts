import { posix } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf } from '../../domain/errors.js';
import type { FileSource, Reserve } from '../../domain/files.js';
import { LIMITS } from '../../domain/limits.js';
import { once } from '../../domain/once.js';

/** A tree of files, taken literally. Paths have forward slashes. */
export interface Store {
  /** The path, from the root, that `name` means when it is written in the file `from`. */
  resolve(name: string, from: string): string;
  /** True of regular files only: reading a pipe or a device might never end. */
  isFile(path: string): Promise<boolean>;
  /** The names in a folder; none if there is no such folder. */
  list(folder: string): Promise<readonly string[]>;
  chunks(path: string): AsyncIterable<Uint8Array>;
  /** The whole file, if that is quicker than joining its chunks. */
  read?(path: string): Promise<Uint8Array>;
}

export const isUrl = (name: string): boolean => /^[a-z][a-z0-9+.-]+:\/\//i.test(name);

/** A name with its letter case and the composition of its accents taken out. */
export const foldedName = (name: string): string => name.normalize('NFC').toLowerCase();

/** The existing paths that differ from `path` only in letter case or in how accents are composed. */
async function spellings(store: Store, path: string): Promise<string[]> {
  const folder = posix.dirname(path);
  if (folder === path || folder === '.') return [path];
  const wanted = foldedName(posix.basename(path));
  const found: string[] = [];
  for (const parent of (await store.list(folder)).length > 0 ? [folder] : await spellings(store, folder)) {
    const names = (await store.list(parent)).filter((name) => foldedName(name) === wanted);
    found.push(...names.sort().map((name) => posix.join(parent, name)));
  }
  return found;
}

/** Exporters write paths of their author's machine; such a file usually travels beside the one that names it. */
function tails(name: string): string[] {
  if (!/^([a-z]:)?\//i.test(name)) return [];
  const parts = name.split('/');
  return [3, 2, 1].filter((count) => count < parts.length).map((count) => parts.slice(-count).join('/'));
}

const LONGEST_PATH = 4096;

async function locate(store: Store, written: string, from: string): Promise<string | undefined> {
  if (written === '' || written.length > LONGEST_PATH || isUrl(written)) return undefined;
  const name = written.replaceAll('\\', '/');
  const names = new Set([written, name, `${name}.gz`, ...(from === '' ? [] : tails(name))]);
  for (const path of [...names].map((candidate) => store.resolve(candidate, from))) {
    if (await store.isFile(path)) return path;
    for (const spelling of await spellings(store, path)) if (await store.isFile(spelling)) return spelling;
  }
  return undefined;
}

/** The two magic bytes, the one compression method, and no reserved flag (RFC 1952). */
const isGzip = (bytes: Uint8Array): boolean =>
  bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8 && bytes[3] < 32;

/** The chunks as they are, or unpacked if they begin as a gzip file does. */
async function* gunzipped(source: AsyncGenerator<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    const first = await source.next();
    if (first.done) return;
    const all = (async function* () {
      yield first.value;
      yield* source;
    })();
    // The pipeline's errors surface where its last stream is read, so its callback has nothing to do.
    yield* isGzip(first.value) ? pipeline(Readable.from(all), createGunzip({ chunkSize: 2 ** 20 }), () => {}) : all;
  } finally {
    await source.return(undefined);
  }
}

function unreadable(path: string, thrown: unknown): InputError {
  if (thrown instanceof InputError) return thrown;
  return new InputError({ file: path, message: `cannot be read: ${messageOf(thrown)}` });
}

async function* limited(
  path: string,
  chunks: AsyncIterable<Uint8Array>,
  reserve?: Reserve,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  try {
    for await (const chunk of chunks) {
      reserve?.(chunk.length);
      size += chunk.length;
      if (size > LIMITS.unpackedBytes) throw new Error(`it holds more than the limit of ${LIMITS.unpackedBytes} bytes`);
      yield chunk;
    }
  } catch (thrown) {
    throw unreadable(path, thrown);
  }
}

/** Beyond this, pieces are only counted and then read again: a file past the limit is refused without being held. */
const HELD_BYTES = 2 ** 26;

async function joined(chunks: () => AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks()) {
    size += chunk.length;
    if (size <= HELD_BYTES) pieces.push(chunk);
  }
  const whole = new Uint8Array(size);
  let offset = 0;
  for await (const piece of size <= HELD_BYTES ? pieces : chunks()) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

/** Adds to a store what every source of files does alike: forgiving names, gzip, limits and clear errors. */
export function fileSource(store: Store, reserve?: Reserve): FileSource {
  async function* stored(path: string): AsyncGenerator<Uint8Array> {
    if (!(await store.isFile(path))) throw new Error('there is no such file');
    yield* store.chunks(path);
  }
  const chunks = (path: string): AsyncIterable<Uint8Array> => limited(path, gunzipped(stored(path)), reserve);
  async function read(path: string): Promise<Uint8Array> {
    // A file is read at one go only if nobody is to hear of its size first.
    const whole = !reserve && (await store.isFile(path)) ? await store.read?.(path).catch(() => undefined) : undefined;
    return whole && !isGzip(whole) ? whole : joined(() => chunks(path));
  }
  return { locate: (name, from) => locate(store, name, from), read, chunks, reserve: reserve ?? (() => {}) };
}

/** A file's first `size` bytes, or all of a shorter one. */
export async function startOf(files: FileSource, path: string, size: number): Promise<Uint8Array> {
  async function* enough(): AsyncGenerator<Uint8Array> {
    let left = size;
    for await (const chunk of files.chunks(path)) {
      yield chunk.subarray(0, left);
      left -= chunk.length;
      if (left <= 0) return;
    }
  }
  return joined(enough);
}

/** The parts of a store that follow from a fixed list of absolute paths. */
export function treeOf(paths: Iterable<string>): Pick<Store, 'resolve' | 'isFile' | 'list'> {
  const files = new Set(paths);
  const folders = new Map<string, Set<string>>();
  for (const file of files) {
    for (let path = file; path !== posix.dirname(path); path = posix.dirname(path)) {
      once(folders, posix.dirname(path), () => new Set()).add(posix.basename(path));
    }
  }
  return {
    resolve: (name, from) => (files.has(name) ? name : posix.resolve('/', posix.dirname(from), name)),
    isFile: async (path) => files.has(path),
    list: async (folder) => [...(folders.get(folder) ?? [])],
  };
}
