/** What several importers need in order to say a foreign thing in the native scene's words. */

import type { Mesh } from '../../domain/assets.js';
import { numberIn, real, triple, wholeIn } from '../../domain/codec/leaves.js';
import { LIMITS } from '../../domain/limits.js';
import {
  add,
  column,
  cross,
  determinant,
  dot,
  fromAxes,
  IDENTITY,
  length,
  type Matrix,
  normalize,
  scale,
  subtract,
  type Vec2,
  type Vec3,
} from '../../domain/matrix.js';
import type { MaterialInput, MaterialRefInput } from '../../domain/scene/material.js';
import type { TextureInput } from '../../domain/scene/texture.js';
import type { TransformInput } from '../../domain/scene/transform.js';

export const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Any vector may be written as one number. */
export const vector = triple(real);
export const imageSide = wholeIn(1, LIMITS.imageSide);
export const fovDegrees = numberIn({ above: 0, below: 180 });

export const ORIGIN: Vec3 = [0, 0, 0];

/** Stands a native disk or sky, whose pole is +Y, with its pole along +Z and u from +X towards +Y. */
export const POLE_ALONG_Z = fromAxes([-1, 0, 0], [0, 0, 1], [0, -1, 0]);

/** Changes of texture coordinates, acting on (u, v, 0). */
export const FLIP_V = fromAxes([1, 0, 0], [0, -1, 0], [0, 0, 1], [0, 1, 0]);
export const SWAP_UV = fromAxes([0, 1, 0], [1, 0, 0], [0, 0, 1]);

export const transformOf = (matrix: Matrix): TransformInput | undefined =>
  matrix.every((entry, index) => entry === IDENTITY[index]) ? undefined : { matrix };

/** Some unit vector at a right angle to `axis`. */
export function perpendicularTo(axis: Vec3): Vec3 {
  return normalize(cross(axis, Math.abs(axis[0]) > Math.abs(axis[1]) ? AXES[1] : AXES[0]));
}

/** Gram-Schmidt, in the order given. A vector that collapses is replaced by one at right angles to those before it. */
export function orthonormal(a: Vec3, b: Vec3, c: Vec3): [Vec3, Vec3, Vec3] {
  const rest = (given: Vec3, ...units: Vec3[]): Vec3 | undefined => {
    const left = units.reduce((v, unit) => subtract(v, scale(unit, dot(v, unit))), given);
    return length(left) > 1e-6 * length(given) ? normalize(left) : undefined;
  };
  const first = rest(a) ?? rest(cross(b, c)) ?? AXES[0];
  const second = rest(b, first) ?? rest(cross(c, first)) ?? perpendicularTo(first);
  return [first, second, rest(c, first, second) ?? cross(first, second)];
}

/** The transform without its scale and shear. A mirror stays. */
export function unscaled(m: Matrix): Matrix {
  const [z, y, x] = orthonormal(column(m, 2), column(m, 1), column(m, 0));
  return fromAxes(x, y, z, column(m, 3));
}

export const scalesOf = (m: Matrix): Vec3 => [length(column(m, 0)), length(column(m, 1)), length(column(m, 2))];

export interface Pose {
  readonly position?: Vec3;
  readonly target?: Vec3;
  readonly up?: Vec3;
  readonly transform?: TransformInput;
}

/** The pose of a camera that looks along its own +Z, with +X at the picture's left. `distance` is how far its target is. */
export function poseAlongZ(toWorld: Matrix, distance = 1): Pose {
  const rigid = unscaled(toWorld);
  const [left, up, forward, position] = [0, 1, 2, 3].map((index) => column(rigid, index));
  if (determinant(rigid) > 0) return { position, target: add(position, scale(forward, distance)), up };
  return { transform: { matrix: fromAxes(scale(left, -1), up, scale(forward, -1), position) } };
}

const three = (value: number | Vec3): Vec3 => (typeof value === 'number' ? [value, value, value] : value);

export const isConstant = (texture: TextureInput): texture is number | Vec3 =>
  typeof texture === 'number' || Array.isArray(texture);

/** Whether a texture is that one value in all channels, all over. */
export const isUniformly = (texture: TextureInput, value: number): boolean =>
  isConstant(texture) && three(texture).every((each) => each === value);

export function times(a: number | Vec3, b: number | Vec3): Vec3 {
  const [x, y] = [three(a), three(b)];
  return [x[0] * y[0], x[1] * y[1], x[2] * y[2]];
}

/** A texture whose every value is `factor` times as large. */
export function scaledTexture(texture: TextureInput, factor: number | Vec3): TextureInput {
  if (factor === 1) return texture;
  if (isConstant(texture)) return times(texture, factor);
  switch (texture.type) {
    case 'bitmap':
      return { ...texture, scale: times(texture.scale ?? 1, factor), offset: times(texture.offset ?? 0, factor) };
    case 'grid':
      return { ...texture, scale: times(texture.scale ?? 1, factor) };
    case 'vertex-color':
      return texture;
    default:
      return { ...texture, on: times(texture.on ?? 1, factor), off: times(texture.off ?? 0, factor) };
  }
}

/** Two plain colours, scaled down to a sum of at most 1: a room of brighter walls never converges. */
export function conserved(albedo: TextureInput, specular: TextureInput) {
  const plain = isConstant(albedo) && isConstant(specular);
  const factor = plain ? 1 / Math.max(1, ...add(three(albedo), three(specular))) : 1;
  return { albedo: scaledTexture(albedo, factor), specular: scaledTexture(specular, factor) };
}

/** A material has each of these once, so a second goes on a mix that is all the first material. */
export function withRoomFor(field: 'opacity' | 'bump' | 'normalMap', material: MaterialInput): MaterialInput {
  return material[field] === undefined
    ? material
    : { type: 'mix', first: material, second: { type: 'black' }, ratio: 0 };
}

/** Whether any of a shape's materials has an `opacity`, which would dim the shape's emission unless told not to. */
export const hasOpacity = (
  materials: readonly (MaterialRefInput | undefined)[],
  named: ReadonlyMap<string, MaterialInput>,
): boolean => materials.some((ref) => (typeof ref === 'string' ? named.get(ref) : ref)?.opacity !== undefined);

export const isFloatImage = (file: string): boolean => /\.(hdr|pic|rgbe|pfm|exr)(\.gz)?$/i.test(file);

/**
 * The cube about the origin with the given side. `uvOf` gives the texture coordinates of a corner, whose own
 * coordinates are 0 or 1, on the face that looks along `axis`.
 */
export function cubeMesh(side: number, uvOf: (corner: Vec3, axis: number) => Vec2): Mesh {
  const square = [0, 1, 3, 2];
  const faces = [0, 1, 2].flatMap((axis) => [0, 1].map((far) => ({ axis, far })));
  const corners = faces.flatMap(({ axis, far }) =>
    (far ? square : square.toReversed()).map((bits) => {
      const turned = [far, bits & 1, bits >> 1];
      const corner: Vec3 = [turned[(3 - axis) % 3], turned[(4 - axis) % 3], turned[(5 - axis) % 3]];
      return { corner, axis };
    }),
  );
  return {
    positions: new Float32Array(corners.flatMap(({ corner }) => corner.map((bit) => (bit - 0.5) * side))),
    uvs: new Float32Array(corners.flatMap(({ corner, axis }) => uvOf(corner, axis))),
    indices: new Uint32Array(faces.flatMap((_, face) => [0, 1, 2, 0, 2, 3].map((index) => 4 * face + index))),
  };
}

/** Gives `value` a name in `table` that nothing else there has, as near to `wanted` as it can be. */
export function addNamed<T>(table: Map<string, T>, wanted: string, value: T): string {
  let name = wanted;
  for (let suffix = table.size; table.has(name); suffix++) name = `${wanted} ${suffix}`;
  table.set(name, value);
  return name;
}
