import { unpackB44 } from './b44.js';
import type { Unpack } from './block.js';
import { unpackDwa } from './dwa.js';
import { unpackPiz } from './piz.js';
import { unpackPxr24 } from './pxr24.js';
import { unpackRle } from './rle.js';
import { unpackZip } from './zip.js';

export interface Compression {
  readonly name: string;
  /** Scan lines in a block. */
  readonly lines: number;
  /** No block shrinks by more than this factor, so a file that claims more is damaged. */
  readonly bestRatio: number;
  readonly unpack: Unpack;
}

const DEFLATE_RATIO = 1032;
/** Nine bits can repeat a word 255 times. */
const HUFFMAN_RATIO = (255 * 16) / 9;
/** A flat square of 64 floats is one coefficient of two bytes, and those are deflated. */
const DWA_RATIO = 128 * DEFLATE_RATIO;

/** By their codes in a file. */
export const COMPRESSIONS: Readonly<Record<number, Compression>> = {
  0: { name: 'none', lines: 1, bestRatio: 1, unpack: (packed) => packed },
  1: { name: 'RLE', lines: 1, bestRatio: 64, unpack: unpackRle },
  2: { name: 'ZIPS', lines: 1, bestRatio: DEFLATE_RATIO, unpack: unpackZip },
  3: { name: 'ZIP', lines: 16, bestRatio: DEFLATE_RATIO, unpack: unpackZip },
  4: { name: 'PIZ', lines: 32, bestRatio: HUFFMAN_RATIO, unpack: unpackPiz },
  5: { name: 'PXR24', lines: 16, bestRatio: (4 / 3) * DEFLATE_RATIO, unpack: unpackPxr24 },
  6: { name: 'B44', lines: 32, bestRatio: 32 / 3, unpack: unpackB44 },
  7: { name: 'B44A', lines: 32, bestRatio: 32 / 3, unpack: unpackB44 },
  8: { name: 'DWAA', lines: 32, bestRatio: DWA_RATIO, unpack: unpackDwa },
  9: { name: 'DWAB', lines: 256, bestRatio: DWA_RATIO, unpack: unpackDwa },
};
