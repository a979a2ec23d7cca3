import { promisify } from 'node:util';
import { constants, deflate, inflateSync } from 'node:zlib';
import { clamp } from '../../../domain/clamp.js';
import { check } from '../byte-reader.js';

export const WRONG_SIZE = 'a block does not unpack to the size that the header implies';

/** Inflates to at most `limit` bytes, whatever the stream asks for. */
export function inflateUpTo(packed: Uint8Array, limit: number): Uint8Array {
  const chunkSize = clamp(limit, constants.Z_MIN_CHUNK, 1 << 22);
  return inflateSync(packed, { maxOutputLength: Math.max(limit, 1), chunkSize });
}

export function inflateExactly(packed: Uint8Array, byteLength: number): Uint8Array {
  const bytes = inflateUpTo(packed, byteLength);
  check(bytes.length === byteLength, WRONG_SIZE);
  return bytes;
}

/** Puts the even bytes before the odd ones and stores each as its difference from the last, which packs better. */
function toDifferences(bytes: Uint8Array): Uint8Array {
  const differences = new Uint8Array(bytes.length);
  for (let parity = 0, to = 0, last = 128; parity < 2; parity++) {
    for (let from = parity; from < bytes.length; from += 2) {
      differences[to++] = bytes[from] - last + 128;
      last = bytes[from];
    }
  }
  return differences;
}

export function fromDifferences(differences: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(differences.length);
  for (let parity = 0, from = 0, last = 128; parity < 2; parity++) {
    for (let to = parity; to < bytes.length; to += 2) {
      last = (last + differences[from++] - 128) & 255;
      bytes[to] = last;
    }
  }
  return bytes;
}

export function unpackZip(packed: Uint8Array, { byteLength }: { readonly byteLength: number }): Uint8Array {
  return fromDifferences(inflateExactly(packed, byteLength));
}

/** A block that deflating does not shrink is stored as it is; readers tell so by its size. */
export async function packZip(bytes: Uint8Array): Promise<Uint8Array> {
  // Noisy floats hold few repeats beyond plain runs, and looking for more takes most of deflate's time.
  const options = { strategy: constants.Z_RLE, chunkSize: Math.max(bytes.length, constants.Z_MIN_CHUNK) };
  const packed = await promisify(deflate)(toDifferences(bytes), options);
  return packed.length < bytes.length ? packed : bytes;
}
