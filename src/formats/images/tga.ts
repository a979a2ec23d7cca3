import type { Bitmap } from '../../domain/assets.js';
import type { Reserve } from '../../domain/files.js';
import { ByteReader, check, checkSize } from './byte-reader.js';
import { widen } from './quantise.js';

// Truevision TGA 2.0.

const KIND = { mapped: 1, color: 2, grey: 3 } as const;
const RUN_LENGTH = 8;
const DESCRIPTOR = { alphaBits: 0x0f, fromRight: 0x10, fromTop: 0x20 } as const;
const COLOR_DEPTHS = [15, 16, 24, 32];
const LONGEST_PACKET = 128;

type Pixels = Pick<Bitmap, 'channels'> & { readonly data: Uint8Array };

function readHeader(reader: ByteReader) {
  const [idLength, hasMap, type] = reader.bytes(3);
  const map = { first: reader.u16(), length: reader.u16(), depth: reader.u8() };
  reader.skip(4); // The position on a screen.
  const [width, height] = [reader.u16(), reader.u16()];
  const [depth, descriptor] = reader.bytes(2);
  const packed = (type & RUN_LENGTH) !== 0;
  return { idLength, hasMap, kind: type & ~RUN_LENGTH, packed, map, width, height, depth, descriptor };
}

/** TGA has no signature, so this asks whether the header makes sense. */
export function isTga(bytes: Uint8Array): boolean {
  if (bytes.length < 18) return false;
  const { hasMap, kind, map, depth } = readHeader(new ByteReader(bytes));
  if (hasMap > 1) return false;
  if (kind === KIND.color) return COLOR_DEPTHS.includes(depth);
  const mapped = kind === KIND.mapped && hasMap === 1 && COLOR_DEPTHS.includes(map.depth);
  return (mapped || kind === KIND.grey) && (depth === 8 || depth === 16);
}

function unpackRuns(reader: ByteReader, count: number, size: number): Uint8Array {
  reader.require(Math.ceil(count / LONGEST_PACKET) * (1 + size));
  const stored = new Uint8Array(count * size);
  for (let at = 0; at < stored.length; ) {
    const code = reader.u8();
    const end = Math.min(at + ((code % LONGEST_PACKET) + 1) * size, stored.length);
    const literal = reader.bytes(code >= LONGEST_PACKET ? size : end - at);
    stored.set(literal, at);
    for (at += literal.length; at < end; at++) stored[at] = stored[at - size];
  }
  return stored;
}

/** From blue-first pixels to RGB or RGBA. */
function unpackColors(stored: Uint8Array, depth: number, alphaBits: number): Pixels {
  const size = Math.ceil(depth / 8);
  const channels = depth === 32 || (depth === 16 && alphaBits > 0) ? 4 : 3;
  const data = new Uint8Array((stored.length / size) * channels);
  for (let from = 0, to = 0; from < stored.length; from += size, to += channels) {
    const word = stored[from] | (stored[from + 1] << 8);
    for (let c = 0; c < 3; c++) data[to + 2 - c] = size > 2 ? stored[from + c] : widen((word >> (5 * c)) & 31, 5);
    if (channels === 4) data[to + 3] = size > 2 ? stored[from + 3] : 255 * (word >> 15);
  }
  // Where the header claims no alpha, a fourth byte that is 0 throughout is padding.
  if (channels === 4 && alphaBits === 0 && data.every((value, i) => i % 4 < 3 || value === 0)) {
    return { channels: 3, data: data.filter((_, i) => i % 4 < 3) };
  }
  return { channels, data };
}

function lookUp(indices: Uint8Array, size: number, first: number, { channels, data: colors }: Pixels): Pixels {
  const data = new Uint8Array((indices.length / size) * channels);
  for (let from = 0, to = 0; from < indices.length; from += size) {
    const entry = (indices[from] + (size > 1 ? 256 * indices[from + 1] : 0) - first) * channels;
    check(entry >= 0 && entry < colors.length, 'a pixel names a colour that its palette lacks');
    for (let c = 0; c < channels; c++) data[to++] = colors[entry + c];
  }
  return { channels, data };
}

export function decodeTga(bytes: Uint8Array, reserve: Reserve): Bitmap {
  const reader = new ByteReader(bytes);
  const { idLength, hasMap, kind, packed, map, width, height, depth, descriptor } = readHeader(reader);
  checkSize(width, height);
  reserve(4 * width * height);
  reader.skip(idLength);
  const palette = reader.bytes(hasMap * map.length * Math.ceil(map.depth / 8));
  const size = Math.ceil(depth / 8);
  const stored = packed ? unpackRuns(reader, width * height, size) : reader.bytes(width * height * size);

  const alphaBits = descriptor & DESCRIPTOR.alphaBits;
  let pixels: Pixels = { channels: size === 1 ? 1 : 2, data: stored };
  if (kind === KIND.color) pixels = unpackColors(stored, depth, alphaBits);
  if (kind === KIND.mapped) pixels = lookUp(stored, size, map.first, unpackColors(palette, map.depth, alphaBits));

  const { channels } = pixels;
  const data = new Uint8Array(pixels.data.length);
  for (let y = 0, to = 0; y < height; y++) {
    const row = width * (descriptor & DESCRIPTOR.fromTop ? y : height - 1 - y);
    for (let x = 0; x < width; x++) {
      const from = channels * (row + (descriptor & DESCRIPTOR.fromRight ? width - 1 - x : x));
      for (let c = 0; c < channels; c++) data[to++] = pixels.data[from + c];
    }
  }
  return { width, height, channels, data };
}
