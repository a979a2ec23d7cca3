import { posix } from 'node:path';
import { InputError, messageOf } from '../../domain/errors.js';
import type { FileSource } from '../../domain/files.js';
import { LIMITS } from '../../domain/limits.js';
import { fileSource, treeOf } from './store.js';

export interface Bundle extends FileSource {
  /** Its files, each as the bundle's own path followed by the entry's name. */
  readonly paths: readonly string[];
  close(): Promise<void>;
}

export const isZip = (bytes: Uint8Array): boolean =>
  bytes[0] === 0x50 && bytes[1] === 0x4b && (bytes[2] === 3 || bytes[2] === 5) && bytes[3] === bytes[2] + 1;

/** Far longer than any real entry's name; it bounds the work of listing folders. */
const LONGEST_NAME = 1024;

/** The files of a zip archive, read in place. No name leads outside it, and a link is read as the text it holds. */
export async function zipFiles(file: string): Promise<Bundle> {
  const { default: StreamZip } = await import('node-stream-zip');
  // Names are rooted below, which is safe, and forgives the backslashes that the library's own check refuses.
  const zip = new StreamZip.async({ file, skipEntryNameValidation: true });
  const close = (): Promise<void> => zip.close().catch(() => {});
  const refuse = async (message: string): Promise<never> => {
    await close();
    throw new InputError({ file, message });
  };
  const listed = await zip.entries().catch((thrown) => refuse(`is not a whole zip file: ${messageOf(thrown)}`));
  const root = posix.resolve(file.replaceAll('\\', '/'));
  const entries = new Map(
    Object.values(listed)
      .filter(({ isDirectory, name }) => !isDirectory && name.length <= LONGEST_NAME)
      .map((entry) => [root + posix.resolve('/', entry.name.replaceAll('\\', '/')), entry]),
  );
  const size = [...entries.values()].reduce((sum, entry) => sum + entry.size, 0);
  if (size > LIMITS.unpackedBytes) return refuse(`unpacks to ${size} bytes; the limit is ${LIMITS.unpackedBytes}`);

  async function* chunks(path: string): AsyncGenerator<Uint8Array> {
    const entry = entries.get(path);
    if (entry === undefined || entry.size === 0) return;
    let left = entry.size;
    for await (const chunk of (await zip.stream(entry)) as AsyncIterable<Uint8Array>) {
      left -= chunk.length;
      if (left < 0) throw new Error('it is larger than the archive says');
      yield chunk;
    }
    if (left > 0) throw new Error('it is cut off');
  }
  return { ...fileSource({ ...treeOf(entries.keys()), chunks }), paths: [...entries.keys()].sort(), close };
}
