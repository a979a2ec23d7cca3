import { ByteReader } from '../byte-reader.js';
import { placePlane, placeSquare, type Unpack } from './block.js';
import { halfValues, toHalf } from './half.js';
import { BitReader } from './huffman.js';

// B44 packs each 4x4 square of halves into 14 bytes; B44A also packs a flat one into 3.

const SIDE = 4;
/** A shift that no real square needs marks a flat one. */
const FLAT_SHIFT = 13;
const FIELD_BITS = 6;

/** The first value, a shift, then differences: down the first column, then each further column from the last. */
function readSquare(reader: ByteReader, square: Uint16Array): void {
  const flat = (reader.peek(2) ?? 0) >> 2 >= FLAT_SHIFT;
  const bits = new BitReader(reader.bytes(flat ? 3 : 14));
  square.fill(bits.read(16));
  const shift = bits.read(FIELD_BITS);
  for (let index = 1; index < square.length && !flat; index++) {
    const x = Math.floor(index / SIDE);
    const at = SIDE * (index % SIDE) + x;
    square[at] = square[at - (x > 0 ? 1 : SIDE)] + ((bits.read(FIELD_BITS) - 32) << shift);
  }
  // The words were recoded so that their order is that of their values.
  for (let i = 0; i < square.length; i++) square[i] = square[i] & 0x8000 ? square[i] & 0x7fff : ~square[i];
}

/** A perceptual channel is stored as e^(x / 8), which evens out the steps between halves. */
function fromExponential(bits: number): number {
  const value = halfValues()[bits];
  return value >= 0 && value < Infinity ? toHalf(8 * Math.log(value)) : 0;
}

export const unpackB44: Unpack = (packed, { planes, byteLength }) => {
  const reader = new ByteReader(packed);
  const unpacked = new Uint8Array(byteLength);
  const view = new DataView(unpacked.buffer);
  const square = new Uint16Array(SIDE * SIDE);
  for (const plane of planes) {
    if (plane.channel.type !== 'half') {
      placePlane(reader.bytes(plane.height * plane.rowBytes), plane, unpacked);
      continue;
    }
    for (let y = 0; y < plane.height; y += SIDE) {
      for (let x = 0; x < plane.width; x += SIDE) {
        readSquare(reader, square);
        placeSquare(plane.channel.perceptual ? square.map(fromExponential) : square, x, y, plane, view);
      }
    }
  }
  return unpacked;
};
