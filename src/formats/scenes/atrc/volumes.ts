import { list } from '../../../domain/codec/composites.js';
import { oneOf, positive, text, tuple, wholeIn } from '../../../domain/codec/leaves.js';
import {
  determinant,
  fromAxes,
  invert,
  type Matrix,
  mapVec3,
  multiply,
  transpose,
  type Vec3,
} from '../../../domain/matrix.js';
import type { VolumeInput } from '../../../domain/scene/texture.js';
import { AXES, ORIGIN, vector } from '../conventions.js';
import type { Section } from '../section.js';
import { readTransform } from './transforms.js';
import { expandPath, readFlag, readPath, type Use } from './values.js';

export const wrapMode = oneOf('clamp', 'mirror', 'repeat');

export function readFilter(texture: Section): 'linear' | 'nearest' {
  const filter = oneOf('linear', 'nearest');
  return texture.optional('sample', filter) ?? texture.optional('sampler', filter) ?? 'linear';
}

/** Turns each coordinate whose flag is set into one minus itself. */
export function readFlips(texture: Section, flags: readonly string[]): Matrix {
  const [u, v, w = 0] = flags.map((key) => Number(readFlag(texture, key)));
  return fromAxes([1 - 2 * u, 0, 0], [0, 1 - 2 * v, 0], [0, 0, 1 - 2 * w], [u, v, w]);
}

/** From the coordinates at which a 3D texture is asked to those of its voxels. */
function readLookup(texture: Section): Matrix {
  const order = texture.optional('uvw_perm', tuple<Vec3>(3, wholeIn(0, 2))) ?? [0, 1, 2];
  const [u, v, w] = order.map((axis) => AXES[axis]);
  const flips = readFlips(texture, ['inv_u', 'inv_v', 'inv_w']);
  return multiply(flips, transpose(fromAxes(u, v, w)), readTransform(texture));
}

function readVoxels(texture: Section, gamma: number) {
  const bytes = texture.required('format', oneOf('real', 'spec', 'gray8', 'rgb8'), 'real').endsWith('8');
  const source = texture.firstOf('ascii_filename', 'binary_filename', 'image_filenames');
  switch (source) {
    case 'ascii_filename':
      return { file: readPath(texture, source), format: 'text', scale: bytes ? 255 ** -gamma : 1 } as const;
    case 'binary_filename':
      return { file: readPath(texture, source), format: bytes ? 'binary8' : 'binary' } as const;
    default:
      return { slices: texture.optional('image_filenames', list(text))?.map(expandPath) };
  }
}

/** A 3D texture, whose coordinates `toWorld` places in the scene. */
export function readVolume(texture: Section, toWorld: Matrix, use: Use = {}): VolumeInput {
  const lookup = readLookup(texture);
  const [wrap, wrapY, wrapZ] = ['wrap_u', 'wrap_v', 'wrap_w'].map((key) => texture.optional(key, wrapMode) ?? 'clamp');
  const gamma = (texture.optional('inv_gamma', positive) ?? 1) * (use.power ?? 1);
  const read = texture.choose<() => VolumeInput>('type', {
    constant() {
      const rgb = mapVec3(texture.required('texel', vector, ORIGIN), (value) => value ** gamma);
      return use.scalar ? rgb[0] : rgb;
    },
    image3d() {
      if (determinant(lookup) === 0) texture.fail(undefined, 'its "transform" or "uvw_perm" flattens the grid');
      const transform = { matrix: multiply(toWorld, invert(lookup)) };
      const filter = readFilter(texture);
      return texture.trace({ ...readVoxels(texture, gamma), transform, wrap, wrapY, wrapZ, filter, gamma });
    },
  });
  return read?.() ?? 1;
}
