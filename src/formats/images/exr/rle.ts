import { ByteReader, check } from '../byte-reader.js';
import type { Unpack } from './block.js';
import { fromDifferences, WRONG_SIZE } from './zip.js';

/** A signed count leads each packet: below 0, that many plain bytes; otherwise one byte, repeated once more than that. */
export function expandRuns(packed: Uint8Array, byteLength: number): Uint8Array {
  const reader = new ByteReader(packed);
  const bytes = new Uint8Array(byteLength);
  for (let at = 0; at < byteLength; ) {
    const code = reader.u8();
    const count = code < 128 ? code + 1 : 256 - code;
    check(at + count <= byteLength, WRONG_SIZE);
    if (code < 128) bytes.fill(reader.u8(), at, at + count);
    else bytes.set(reader.bytes(count), at);
    at += count;
  }
  return bytes;
}

export const unpackRle: Unpack = (packed, { byteLength }) => fromDifferences(expandRuns(packed, byteLength));
