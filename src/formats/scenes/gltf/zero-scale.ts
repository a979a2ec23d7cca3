import {
  add,
  cofactors,
  column,
  cross,
  determinant,
  dot,
  fromAxes,
  IDENTITY,
  isInvertible,
  length,
  type Matrix,
  mapVec3,
  normalize,
  scale,
  subtract,
  type Vec3,
} from '../../../domain/matrix.js';

// A scale of 0 is taken as the limit of small positive scales, so that nothing jumps when an animation reaches it.

/** The corners of a box in a mesh's own space. */
export interface Bounds {
  readonly min: Vec3;
  readonly max: Vec3;
}

/** The share of a vector's or an area's usual size below which only the rounding of 32-bit input is left of it. */
const NEGLIGIBLE = 1e-6;

/** A flattened mesh's thickness, as a share of its width. It is about a hundred times the kernel's rounding. */
const THICKNESS = 1e-5;

/** The most that is kept of the flattened axis, as a share of the others. More would leave smooth normals curved. */
const MAX_SCALE = 1e-3;

const axesOf = (matrix: Matrix): Vec3[] => [0, 1, 2].map((axis) => column(matrix, axis));

/** The least volume that a matrix must leave, as a share of its axes' product, for instances to share a mesh. */
const MIN_VOLUME = 1e-11;

export function isSolid(matrix: Matrix): boolean {
  const edges = axesOf(matrix).reduce((product, axis) => product * length(axis), 1);
  return isInvertible(matrix) && Math.abs(determinant(matrix)) > MIN_VOLUME * edges;
}

/** Keys' times are rounded, so a scale that is animated through 0 misses it by a little. */
export function snappedToZero(factors: readonly number[]): number[] {
  const largest = Math.max(...factors.map(Math.abs));
  return factors.map((factor) => (factor !== 0 && Math.abs(factor) < NEGLIGIBLE * largest ? 0 : factor));
}

/** A written matrix with its zero axis back at length 1. If more is lost than that, it has no orientation. */
export function withoutZeroAxis(matrix: Matrix): Matrix {
  if (isInvertible(matrix)) return matrix;
  const axes = axesOf(matrix);
  const [x, y, z] = axesOf(cofactors(matrix)).map((normal, axis) =>
    length(axes[axis]) > 0 ? axes[axis] : normalize(normal),
  );
  const restored = fromAxes(x, y, z);
  return isInvertible(restored) ? restored : IDENTITY;
}

/** Unit vectors along the Y and Z axes of `world`, or of `unflattened` where a zero scale has taken their directions. */
export function directionsOf(world: Matrix, unflattened: Matrix): { readonly up: Vec3; readonly back: Vec3 } {
  const isKept = (axis: number): boolean =>
    isInvertible(world) || length(column(world, axis)) > NEGLIGIBLE * length(column(unflattened, axis));
  const back = normalize(column(isKept(2) ? world : unflattened, 2));
  const ups = [...(isKept(1) ? [column(world, 1)] : []), column(unflattened, 1), column(unflattened, 0)].map(normalize);
  return { back, up: ups.find((up) => length(cross(up, back)) > NEGLIGIBLE) ?? ups[0] };
}

/**
 * A matrix that flattens space into a plane, with a trace of thickness given back; undefined if it leaves only a line
 * or a point. The two sides of a closed mesh then stay apart, so that a ray meets the one that faces it, and instances
 * can still share the mesh. `handedness` is the sign that the determinant had before the scale reached 0.
 */
export function thickened(matrix: Matrix, { min, max }: Bounds, handedness: number): Matrix | undefined {
  const axes = axesOf(matrix);
  // Each cofactor is the normal of a pair of axes.
  const normals = axesOf(cofactors(matrix));
  const widest = normals.reduce((a, b) => (length(b) > length(a) ? b : a));
  const lengths = axes.map(length).sort((a, b) => b - a);
  if (!(length(widest) > NEGLIGIBLE * lengths[0] * lengths[1])) return undefined;
  // The cofactors of a matrix of rank 2 are the outer product of the plane's normal and the direction that is lost.
  const normal = normalize(widest);
  const lost = normalize([dot(normal, normals[0]), dot(normal, normals[1]), dot(normal, normals[2])]);
  const size = subtract(max, min);
  const width = Math.max(...axes.map((axis, at) => length(axis) * size[at]));
  const depth = dot(mapVec3(lost, Math.abs), size);
  const rise = scale(normal, handedness * Math.min(MAX_SCALE * lengths[0], (THICKNESS * width) / depth));
  const [x, y, z] = axes.map((axis, at) => add(axis, scale(rise, lost[at])));
  // The middle of the mesh stays in the plane.
  const middle = dot(lost, scale(add(min, max), 0.5));
  const result = fromAxes(x, y, z, subtract(column(matrix, 3), scale(rise, middle)));
  return isSolid(result) ? result : undefined;
}
