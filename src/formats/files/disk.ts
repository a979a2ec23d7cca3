import { statSync } from 'node:fs';
import { open, readdir, readFile, stat } from 'node:fs/promises';
import { dirname, resolve, sep } from 'node:path';
import type { FileSource, Reserve } from '../../domain/files.js';
import { fileSource } from './store.js';

const CHUNK_BYTES = 2 ** 20;

/** Each chunk is no larger than it has to be: scenes have thousands of small files. */
async function* chunks(path: string): AsyncGenerator<Uint8Array> {
  const file = await open(path);
  try {
    for (let left = (await file.stat()).size; left > 0; ) {
      const { buffer, bytesRead } = await file.read(new Uint8Array(Math.min(left, CHUNK_BYTES)));
      if (bytesRead === 0) return;
      left -= bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

/**
 * The machine's own files. A name written in no file (`from` is empty) is taken from the working folder. `sources`
 * gathers every path that is looked at, and whether it is a file.
 */
export function diskFiles(sources?: Map<string, boolean>, reserve?: Reserve): FileSource {
  return fileSource(
    {
      resolve: (name, from) => resolve(dirname(from), name).replaceAll(sep, '/'),
      async isFile(path) {
        const isFile = (await stat(path).catch(() => undefined))?.isFile() ?? false;
        sources?.set(resolve(path), isFile);
        return isFile;
      },
      list: (folder) => readdir(folder).catch(() => []),
      chunks,
      read: async (path) => {
        // A plain view, because a Buffer's `slice` does not copy as a Uint8Array's does.
        const { buffer, byteOffset, length } = await readFile(path);
        return new Uint8Array(buffer, byteOffset, length);
      },
    },
    reserve,
  );
}

/** Changes whenever the file does: a program may write a mesh anew for each frame. What lies in a bundle has none. */
export function versionOf(path: string): string {
  try {
    const { ino, size, ctimeNs } = statSync(path, { bigint: true });
    return `${ino} ${size} ${ctimeNs}`;
  } catch {
    return '';
  }
}
