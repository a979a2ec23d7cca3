import { bufferOf } from '../../bytes.js';
import { ByteReader, check } from '../byte-reader.js';
import { placePlane, type Unpack } from './block.js';
import { decodeHuffman } from './huffman.js';

// PIZ numbers the 16-bit words that occur, takes a Haar wavelet transform of those numbers and Huffman-codes it.

const WORDS = 2 ** 16;
/** With fewer distinct words than this, means and differences fit 16 signed bits. */
const SIGNED_LIMIT = 2 ** 14;

/** Turns the mean at `a` and the difference at `b` back into two values. */
type Unmix = (words: Uint16Array, a: number, b: number) => void;

const unmixSigned: Unmix = (words, a, b) => {
  const difference = (words[b] << 16) >> 16;
  words[a] += (difference + 1) >> 1;
  words[b] = words[a] - difference;
};

const unmixModular: Unmix = (words, a, b) => {
  const difference = words[b];
  words[b] = words[a] - (difference >> 1);
  words[a] = words[b] + difference - WORDS / 2;
};

/** In place, from the coarsest level to the finest, over every `stride`th word. */
function invertWavelet(words: Uint16Array, width: number, height: number, stride: number, unmix: Unmix): void {
  const row = width * stride;
  for (let cell = 2 ** (31 - Math.clz32(Math.min(width, height))); cell >= 2; cell /= 2) {
    const step = cell / 2;
    const [right, down] = [step * stride, step * row];
    // A cell at the right or lower edge may have room for only one pair.
    for (let y = 0; y + step <= height; y += cell) {
      for (let x = 0; x + step <= width; x += cell) {
        const at = y * row + x * stride;
        const wide = x + cell <= width;
        const tall = y + cell <= height;
        if (tall) unmix(words, at, at + down);
        if (tall && wide) unmix(words, at + right, at + right + down);
        if (wide) unmix(words, at, at + right);
        if (tall && wide) unmix(words, at + down, at + down + right);
      }
    }
  }
}

/** The words that occur, in order, from a part of a bitmap. 0 always counts as one of them. */
function readVocabulary(reader: ByteReader): number[] {
  const [first, last] = [reader.u16(), reader.u16()];
  check(last < WORDS / 8, 'the table of values is too long');
  const bitmap = reader.bytes(Math.max(last - first + 1, 0));
  const vocabulary = [0];
  for (let bit = first === 0 ? 1 : 0; bit < 8 * bitmap.length; bit++) {
    if (bitmap[bit >> 3] & (1 << (bit & 7))) vocabulary.push(8 * first + bit);
  }
  return vocabulary;
}

export const unpackPiz: Unpack = (packed, { planes, byteLength }) => {
  const reader = new ByteReader(packed);
  const vocabulary = readVocabulary(reader);
  const words = decodeHuffman(reader.bytes(reader.i32()), byteLength / 2);
  const unmix = vocabulary.length <= SIGNED_LIMIT ? unmixSigned : unmixModular;

  const unpacked = new Uint8Array(byteLength);
  let start = 0;
  for (const plane of planes) {
    const own = words.subarray(start, start + (plane.height * plane.rowBytes) / 2);
    // The low and the high words of 32-bit samples are transformed as two pictures.
    const stride = plane.rowBytes / plane.width / 2;
    for (let part = 0; part < stride; part++)
      invertWavelet(own.subarray(part), plane.width, plane.height, stride, unmix);
    for (let i = 0; i < own.length; i++) own[i] = vocabulary[own[i]];
    placePlane(bufferOf(own), plane, unpacked);
    start += own.length;
  }
  return unpacked;
};
