import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';

/** The two magic bytes, the one compression method, and no reserved flag (RFC 1952). */
export const isGzip = (bytes: Uint8Array): boolean =>
  bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8 && bytes[3] < 32;

/** The chunks as they are, or unpacked if they begin as a gzip file does. */
export async function* gunzipped(source: AsyncGenerator<Uint8Array>): AsyncGenerator<Uint8Array> {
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
