import type { Unpack } from './block.js';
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

/** By their codes in a file. */
export const COMPRESSIONS: Readonly<Record<number, Compression>> = {
  0: { name: 'none', lines: 1, bestRatio: 1, unpack: (packed) => packed },
  1: { name: 'RLE', lines: 1, bestRatio: 64, unpack: unpackRle },
  2: { name: 'ZIPS', lines: 1, bestRatio: DEFLATE_RATIO, unpack: unpackZip },
  3: { name: 'ZIP', lines: 16, bestRatio: DEFLATE_RATIO, unpack: unpackZip },
  5: { name: 'PXR24', lines: 16, bestRatio: (4 / 3) * DEFLATE_RATIO, unpack: unpackPxr24 },
};
