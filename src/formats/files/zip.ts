import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Entry, ZipFile } from 'yauzl';
import { InputError, messageOf } from '../../domain/errors.js';
import type { FileSource, Reserve } from '../../domain/files.js';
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
/** Says that a name is UTF-8 and not code page 437 (APPNOTE.TXT, 4.4.4). macOS writes UTF-8 without setting it. */
const UTF8_FLAG = 0x800;

/** The entries that are files, by their names from the root of the archive. */
async function listFiles(zip: ZipFile, reserve: Reserve): Promise<Map<string, Entry>> {
  reserve(zip.entryCount * LONGEST_NAME);
  const { getFileNameLowLevel } = await import('yauzl');
  const entries = new Map<string, Entry>();
  for await (const entry of zip.eachEntry()) {
    const { fileNameRaw, extraFields } = entry;
    const name = getFileNameLowLevel(isUtf8(fileNameRaw) ? UTF8_FLAG : 0, fileNameRaw, extraFields, false);
    if (!name.endsWith('/') && name.length <= LONGEST_NAME) entries.set(posix.resolve('/', name), entry);
  }
  return entries;
}

/** The files of a zip archive, read in place. No name leads outside it, and a link is read as the text it holds. */
export async function zipFiles(file: string, reserve: Reserve): Promise<Bundle> {
  const { openPromise } = await import('yauzl');
  const damage = (thrown: unknown): InputError =>
    new InputError({ file, message: `is not a whole zip file: ${messageOf(thrown)}` });
  // Names are rooted above, which is safe, and forgives the absolute ones that the library's own decoding refuses.
  const zip = await openPromise(file, { autoClose: false, decodeStrings: false }).catch((thrown) => {
    throw damage(thrown);
  });
  const close = async (): Promise<void> => zip.close();
  const refuse = (error: InputError): never => {
    zip.close();
    throw error;
  };
  const listed = await listFiles(zip, reserve).catch((thrown) => refuse(damage(thrown)));
  const root = posix.resolve(file.replaceAll('\\', '/'));
  const entries = new Map([...listed].map(([name, entry]) => [root + name, entry]));
  const size = [...entries.values()].reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  if (size > LIMITS.unpackedBytes) {
    refuse(new InputError({ file, message: `unpacks to ${size} bytes; the limit is ${LIMITS.unpackedBytes}` }));
  }

  async function* chunks(path: string): AsyncGenerator<Uint8Array> {
    const entry = entries.get(path);
    if (entry === undefined || entry.uncompressedSize === 0) return;
    let checksum = 0;
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error('it is damaged: its checksum is wrong');
  }
  return { ...fileSource({ ...treeOf(entries.keys()), chunks }, reserve), paths: [...entries.keys()].sort(), close };
}
