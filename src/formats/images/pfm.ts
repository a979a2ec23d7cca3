import type { Bitmap } from '../../domain/assets.js';
import type { Frame } from '../../domain/frame.js';
import { bufferOf, viewOf } from '../bytes.js';
import { ByteReader, check, checkSize } from './byte-reader.js';

const GAP = String.raw`(?:\s|#[^\n]*\n)+`;
const HEADER = new RegExp(String.raw`^P([Ff])${GAP}(\d+)${GAP}(\d+)${GAP}(\S+)([ \t]*\r?\n|\s)`);

/** Portable float map: a text header, then rows from the bottom. The scale's sign gives the byte order. */
export function decodePfm(bytes: Uint8Array): Bitmap {
  const header = HEADER.exec(bufferOf(bytes).toString('latin1', 0, 1024));
  check(header !== null, 'its header must give a width, a height and a scale');
  const channels = header[1] === 'F' ? 3 : 1;
  const [width, height, scale] = header.slice(2, 5).map(Number);
  checkSize(width, height);
  check(Number.isFinite(scale) && scale !== 0, 'its scale must be a number other than 0');

  const row = width * channels;
  const reader = new ByteReader(bytes, header[0].length);
  const view = viewOf(reader.bytes(4 * row * height));
  const data = new Float32Array(row * height);
  for (let y = 0; y < height; y++) {
    const from = (height - 1 - y) * row;
    for (let i = 0; i < row; i++) data[y * row + i] = Math.abs(scale) * view.getFloat32(4 * (from + i), scale < 0);
  }
  return { width, height, channels, data };
}

/** `color` has three values a pixel, or one for grey. */
export function encodePfm({ width, height, color }: Frame): Uint8Array {
  const row = color.length / height;
  const rows = Array.from({ length: height }, (_, y) => bufferOf(color.subarray(row * y, row * (y + 1))));
  return Buffer.concat([Buffer.from(`${row === width ? 'Pf' : 'PF'}\n${width} ${height}\n-1.0\n`), ...rows.reverse()]);
}
