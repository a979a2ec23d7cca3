import type { Grid } from '../../domain/assets.js';
import { InputError } from '../../domain/errors.js';
import type { Vec3 } from '../../domain/matrix.js';
import { viewOf } from '../bytes.js';
import { halfValues } from '../images/exr/half.js';
import { floatsOf, gridOf, sizeAt, voxelCount } from './voxels.js';

/** Where the fields of Mitsuba's `.vol` begin, after "VOL" and the version byte. All are little-endian. */
const AT = { encoding: 4, size: 8, channels: 20, bounds: 24, voxels: 48 } as const;
const ENCODING = { float32: 1, float16: 2, uint8: 3 } as const;
const VERSION = 3;

export const isVol = (bytes: Uint8Array): boolean => String.fromCharCode(...bytes.subarray(0, 3)) === 'VOL';

function headerOf(bytes: Uint8Array, file: string): DataView {
  if (!isVol(bytes) || bytes.length < AT.voxels) throw new InputError({ file, message: 'has no whole .vol header' });
  if (bytes[3] !== VERSION) throw new InputError({ file, message: `is .vol version ${bytes[3]}; only 3 is known` });
  return viewOf(bytes);
}

export const VOL_HEADER_BYTES = AT.voxels;

export interface VolHeader {
  readonly size: Vec3;
  /** Corners of the box in which the file says that its voxels lie. */
  readonly min: Vec3;
  readonly max: Vec3;
}

export function readVolHeader(bytes: Uint8Array, file: string): VolHeader {
  headerOf(bytes, file);
  const [x0, y0, z0, x1, y1, z1] = floatsOf(bytes.subarray(AT.bounds, AT.voxels));
  return { size: sizeAt(bytes, AT.size), min: [x0, y0, z0], max: [x1, y1, z1] };
}

export function readVol(bytes: Uint8Array, file: string): Grid {
  const view = headerOf(bytes, file);
  const refuse = (message: string): InputError => new InputError({ file, message });
  const encoding = view.getInt32(AT.encoding, true);
  const channels = view.getInt32(AT.channels, true);
  const width = { [ENCODING.float32]: 4, [ENCODING.float16]: 2, [ENCODING.uint8]: 1 }[encoding];
  if (width === undefined) throw refuse(`has encoding ${encoding}; expected 1 (float), 2 (half) or 3 (byte)`);
  if (channels !== 1 && channels !== 3) throw refuse(`has ${channels} channels; expected 1 or 3`);
  const size = sizeAt(bytes, AT.size);
  const values = voxelCount(size, file) * channels;
  const end = AT.voxels + values * width;
  if (bytes.length < end) throw refuse(`is cut off: ${size.join('x')} voxels need ${end} bytes, found ${bytes.length}`);
  const body = bytes.subarray(AT.voxels, end);
  if (encoding === ENCODING.uint8) return gridOf(size, body.slice(), file);
  if (encoding === ENCODING.float32) return gridOf(size, floatsOf(body), file);
  const table = halfValues();
  const halves = new Float32Array(values).map((_, index) => table[view.getUint16(AT.voxels + 2 * index, true)]);
  return gridOf(size, halves, file);
}

export function writeVol({ size, channels, data }: Grid): Uint8Array {
  const bytes = new Uint8Array(AT.voxels + data.byteLength);
  bytes.set([...new TextEncoder().encode('VOL'), VERSION]);
  const encoding = data instanceof Float32Array ? ENCODING.float32 : ENCODING.uint8;
  new Int32Array(bytes.buffer, AT.encoding, 5).set([encoding, ...size, channels]);
  new Float32Array(bytes.buffer, AT.bounds, 6).set([0, 0, 0, 1, 1, 1]);
  bytes.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), AT.voxels);
  return bytes;
}
