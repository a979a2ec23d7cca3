import { viewOf } from '../../bytes.js';
import type { Unpack } from './block.js';
import { inflateExactly } from './zip.js';

/** A float has lost its lowest byte. */
const STORED_BYTES = { uint: 4, half: 2, float: 3 } as const;

/** Each row holds differences from the left neighbour: all their highest bytes, then all the next, and so on. */
export const unpackPxr24: Unpack = (packed, { planes, byteLength }) => {
  const rows = planes
    .flatMap(({ channel: { type }, width, rows }) => rows.map((at) => ({ type, width, at })))
    .sort((a, b) => a.at - b.at);
  const storedLength = rows.reduce((sum, { type, width }) => sum + width * STORED_BYTES[type], 0);
  const stored = inflateExactly(packed, storedLength);
  const unpacked = new Uint8Array(byteLength);
  const view = viewOf(unpacked);
  let from = 0;
  for (const { type, width, at } of rows) {
    const size = STORED_BYTES[type];
    for (let x = 0, value = 0; x < width; x++) {
      let difference = 0;
      for (let byte = 0; byte < size; byte++) difference = (difference << 8) | stored[from + byte * width + x];
      value = (value + difference) | 0;
      if (type === 'half') view.setUint16(at + 2 * x, value, true);
      else view.setUint32(at + 4 * x, type === 'float' ? value << 8 : value, true);
    }
    from += size * width;
  }
  return unpacked;
};
