import { halfValues } from './half.js';
import { type Channel, sampleBytes, type Window } from './header.js';

/** The samples of one channel inside a block. */
export interface Plane {
  readonly channel: Channel;
  readonly width: number;
  readonly height: number;
  /** Where each of its rows begins in the unpacked block. */
  readonly rows: readonly number[];
  readonly rowBytes: number;
}

/** A tile or a band of scan lines. Unpacked, it holds line after line, and in each line channel after channel. */
export interface Block {
  readonly window: Window;
  readonly planes: readonly Plane[];
  readonly byteLength: number;
}

export type Unpack = (packed: Uint8Array, block: Block) => Uint8Array;

export function layOutBlock(channels: readonly Channel[], window: Window): Block {
  const planes = channels.map((channel) => {
    const width = Math.ceil(window.width / channel.xSampling);
    return { channel, width, height: 0, rows: [] as number[], rowBytes: width * sampleBytes(channel.type) };
  });
  let byteLength = 0;
  for (let y = window.y; y < window.y + window.height; y++) {
    for (const plane of planes) {
      if (y % plane.channel.ySampling !== 0) continue;
      plane.height = plane.rows.push(byteLength);
      byteLength += plane.rowBytes;
    }
  }
  return { window, planes, byteLength };
}

/** Copies a plane whose rows follow one another in `samples` to its places in the unpacked block. */
export function placePlane(samples: Uint8Array, { rows, rowBytes }: Plane, unpacked: Uint8Array): void {
  for (const [y, at] of rows.entries()) unpacked.set(samples.subarray(y * rowBytes, (y + 1) * rowBytes), at);
}

/** Likewise for a square of halves whose corner is at (left, top), less what lies outside the plane. */
export function placeSquare(halves: Uint16Array, left: number, top: number, plane: Plane, unpacked: DataView): void {
  const side = Math.sqrt(halves.length);
  const values = plane.channel.type === 'half' ? undefined : halfValues();
  for (let y = top; y < Math.min(top + side, plane.height); y++) {
    for (let x = left, from = (y - top) * side; x < Math.min(left + side, plane.width); x++, from++) {
      if (values) unpacked.setFloat32(plane.rows[y] + 4 * x, values[halves[from]], true);
      else unpacked.setUint16(plane.rows[y] + 2 * x, halves[from], true);
    }
  }
}
