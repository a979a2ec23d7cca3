import { length, type Matrix, subtract, type Vec3 } from '../../../domain/matrix.js';
import type { Box, Sphere } from '../../../runtime/packing.js';

export const byAxis = (value: (axis: number) => number): Vec3 => [value(0), value(1), value(2)];

export const centerOf = ({ min, max }: Box): Vec3 => byAxis((axis) => (min[axis] + max[axis]) / 2);

export function sphereAround(box: Box | undefined): Sphere {
  if (!box) return { center: [0, 0, 0], radius: 1 };
  return { center: centerOf(box), radius: length(subtract(box.max, box.min)) / 2 || 1 };
}

export const boxAbout = (center: Vec3, halfSize: Vec3): Box => ({
  min: byAxis((axis) => center[axis] - halfSize[axis]),
  max: byAxis((axis) => center[axis] + halfSize[axis]),
});

export function boxOfPoints(points: readonly Vec3[]): Box {
  const along = (axis: number): number[] => points.map((point) => point[axis]);
  return { min: byAxis((axis) => Math.min(...along(axis))), max: byAxis((axis) => Math.max(...along(axis))) };
}

export function union(a: Box | undefined, b: Box | undefined): Box | undefined {
  if (a === undefined || b === undefined) return a ?? b;
  return {
    min: byAxis((axis) => Math.min(a.min[axis], b.min[axis])),
    max: byAxis((axis) => Math.max(a.max[axis], b.max[axis])),
  };
}

/** It makes no closures, as it runs for each of millions of instances. */
export function transformBox(matrix: Matrix, box: Box): Box {
  const min: [number, number, number] = [0, 0, 0];
  const max: [number, number, number] = [0, 0, 0];
  for (let row = 0; row < 3; row++) {
    for (let axis = 0; axis < 3; axis++) {
      const a = matrix[4 * row + axis] * box.min[axis];
      const b = matrix[4 * row + axis] * box.max[axis];
      min[row] += Math.min(a, b);
      max[row] += Math.max(a, b);
    }
    min[row] += matrix[4 * row + 3];
    max[row] += matrix[4 * row + 3];
  }
  return { min, max };
}

/** Several roundings of a 32-bit float. */
export const ROUNDING = 2 ** -21;

/** Still holds all that `box` does once it is rounded to 32-bit floats. */
export function padded({ min, max }: Box): Box {
  const x = ROUNDING * Math.max(-min[0], max[0]);
  const y = ROUNDING * Math.max(-min[1], max[1]);
  const z = ROUNDING * Math.max(-min[2], max[2]);
  return { min: [min[0] - x, min[1] - y, min[2] - z], max: [max[0] + x, max[1] + y, max[2] + z] };
}

export const overlap = (a: Box, b: Box): boolean =>
  [0, 1, 2].every((axis) => a.min[axis] <= b.max[axis] && b.min[axis] <= a.max[axis]);
