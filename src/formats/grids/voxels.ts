import type { Grid } from '../../domain/assets.js';
import { InputError } from '../../domain/errors.js';
import { LIMITS } from '../../domain/limits.js';
import type { Vec3 } from '../../domain/matrix.js';

/** How many voxels a header claims, once it is known to be a sane number. */
export function voxelCount(size: Vec3, file: string | undefined): number {
  const count = size[0] * size[1] * size[2];
  if (!size.every((side) => Number.isInteger(side) && side > 0)) {
    throw new InputError({ file, message: `a grid's three sizes must be whole and above 0, found ${size.join(', ')}` });
  }
  if (count > LIMITS.voxels) {
    throw new InputError({ file, message: `${size.join('x')} is ${count} voxels; the limit is ${LIMITS.voxels}` });
  }
  return count;
}

/** A grid of one or three values a voxel, whichever `data` has. */
export function gridOf(size: Vec3, data: Grid['data'], file?: string): Grid {
  const count = voxelCount(size, file);
  const channels = data.length / count;
  if (channels !== 1 && channels !== 3) {
    const message = `a grid of ${size.join('x')} needs ${count} or ${3 * count} values, found ${data.length}`;
    throw new InputError({ file, message });
  }
  const bad = data instanceof Float32Array ? data.findIndex((value) => !Number.isFinite(value)) : -1;
  if (bad >= 0) throw new InputError({ file, message: `voxel ${Math.floor(bad / channels)} is not a finite number` });
  return { size, channels, data };
}

/** Little-endian floats, copied because they need not be aligned where they are. */
export function floatsOf(bytes: Uint8Array): Float32Array {
  return new Float32Array(new Uint8Array(bytes).buffer, 0, Math.floor(bytes.length / 4));
}

export function sizeAt(bytes: Uint8Array, offset: number): Vec3 {
  const view = new DataView(bytes.buffer, bytes.byteOffset + offset);
  return [view.getInt32(0, true), view.getInt32(4, true), view.getInt32(8, true)];
}
