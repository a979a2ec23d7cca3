import { right } from 'fp-ts/lib/Either.js';
import type { Bitmap, Grid } from '../../domain/assets.js';
import { whiteOf } from '../../domain/assets.js';
import { type Checked, type CheckedTask, catching, failure } from '../../domain/checked.js';
import type { Numbers } from '../../domain/codec/leaves.js';
import { InputError } from '../../domain/errors.js';
import type { Reserve } from '../../domain/files.js';
import type { Vec3 } from '../../domain/matrix.js';
import { decodeText, positionsIn } from '../text.js';
import { isVol, readVol } from './vol.js';
import { floatsOf, gridOf, sizeAt, voxelCount } from './voxels.js';

export type GridFormat = 'vol' | 'text' | 'binary' | 'binary8';

/** Three 32-bit sizes. */
const HEADER_BYTES = 12;

function readText(bytes: Uint8Array, file: string): Grid {
  const text = decodeText(bytes);
  // A value takes at least a digit and a separator, so this is room enough whatever the header claims.
  const values = new Float32Array(Math.ceil(text.length / 2));
  let count = 0;
  for (const { 0: word, index } of text.matchAll(/[^\s,]+/g)) {
    values[count] = Number(word);
    if (!Number.isFinite(values[count++])) {
      const message = `expected a number, found "${word.slice(0, 20)}"`;
      throw new InputError({ file, ...positionsIn(text)(index), message });
    }
  }
  if (count < 3) throw new InputError({ file, message: 'ends before the three sizes of a grid' });
  return gridOf([values[0], values[1], values[2]], values.slice(3, count), file);
}

/** Without a `format`, the file's length tells bytes from floats: 1, 3, 4 and 12 bytes a voxel cannot be confused. */
function readBinary(bytes: Uint8Array, file: string, format?: GridFormat): Grid {
  if (bytes.length < HEADER_BYTES) throw new InputError({ file, message: 'ends before the three sizes of a grid' });
  const size = sizeAt(bytes, 0);
  const body = bytes.subarray(HEADER_BYTES);
  const floats = format ? format === 'binary' : body.length > 3 * voxelCount(size, file);
  return gridOf(size, floats ? floatsOf(body) : body.slice(), file);
}

/** A grid file: Mitsuba's `.vol`, or three sizes followed by the voxels as text, floats or bytes. */
export function decodeGrid(bytes: Uint8Array, file: string, format?: GridFormat): CheckedTask<Grid> {
  return catching(() => {
    if (format ? format === 'vol' : isVol(bytes)) return right(readVol(bytes, file));
    const isText = format ? format === 'text' : /^\s*\d+[\s,]+\d+[\s,]+\d/.test(decodeText(bytes.subarray(0, 256)));
    return right(isText ? readText(bytes, file) : readBinary(bytes, file, format));
  });
}

/** The grid that a scene spells out. */
export const gridOfValues = (size: Vec3, values: Numbers): CheckedTask<Grid> =>
  catching(() => right(gridOf(size, Float32Array.from(values))));

/** One image for each z, with its top row at y = 0. Values are taken as stored, and alpha is dropped. */
export const gridOfSlices = (slices: readonly Bitmap[], reserve: Reserve): CheckedTask<Grid> =>
  catching(() => stacked(slices, reserve));

function stacked(slices: readonly Bitmap[], reserve: Reserve): Checked<Grid> {
  if (slices.length === 0) return failure({ message: 'needs at least one slice' });
  const { width, height } = slices[0];
  const odd = slices.findIndex((slice) => slice.width !== width || slice.height !== height);
  if (odd >= 0) {
    const found = `${slices[odd].width}x${slices[odd].height}`;
    return failure({ message: `slice ${odd} is ${found}, but the first is ${width}x${height}` });
  }
  const size = [width, height, slices.length] as const;
  const channels = slices.some((slice) => slice.channels >= 3) ? 3 : 1;
  reserve(width * height * slices.length * channels);
  const inBytes = slices.every(({ data }) => data instanceof Uint8Array);
  const data = new (inBytes ? Uint8Array : Float32Array)(voxelCount(size, undefined) * channels);
  let next = 0;
  for (const slice of slices) {
    const full = inBytes ? 1 : whiteOf(slice.data);
    for (let pixel = 0; pixel < width * height; pixel++) {
      for (let channel = 0; channel < channels; channel++) {
        data[next++] = slice.data[pixel * slice.channels + (slice.channels >= 3 ? channel : 0)] / full;
      }
    }
  }
  return right(gridOf(size, data));
}
