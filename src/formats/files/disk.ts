import { createReadStream } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { dirname, resolve, sep } from 'node:path';
import type { FileSource } from '../../domain/files.js';
import { fileSource } from './store.js';

/** The machine's own files. A name written in no file (`from` is empty) is taken from the working folder. */
export function diskFiles(): FileSource {
  return fileSource({
    resolve: (name, from) => resolve(dirname(from), name).replaceAll(sep, '/'),
    isFile: (path) =>
      stat(path).then(
        (found) => found.isFile(),
        () => false,
      ),
    list: (folder) => readdir(folder).catch(() => []),
    chunks: (path) => createReadStream(path, { highWaterMark: 2 ** 20 }),
    read: async (path) => {
      // A plain view, because a Buffer's `slice` does not copy as a Uint8Array's does.
      const { buffer, byteOffset, length } = await readFile(path);
      return new Uint8Array(buffer, byteOffset, length);
    },
  });
}
