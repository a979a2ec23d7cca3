import type { Matrix, Vec3 } from '../../../domain/matrix.js';
import type { Box } from '../packing.js';

export const byAxis = (value: (axis: number) => number): Vec3 => [value(0), value(1), value(2)];

export const centerOf = ({ min, max }: Box): Vec3 => byAxis((axis) => (min[axis] + max[axis]) / 2);

export const boxAbout = (center: Vec3, reach: Vec3): Box => ({
  min: byAxis((axis) => center[axis] - reach[axis]),
  max: byAxis((axis) => center[axis] + reach[axis]),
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

export function transformBox(matrix: Matrix, { min, max }: Box): Box {
  const extreme =
    (pick: typeof Math.min) =>
    (row: number): number => {
      const term = (axis: number): number =>
        pick(matrix[4 * row + axis] * min[axis], matrix[4 * row + axis] * max[axis]);
      return term(0) + term(1) + term(2) + matrix[4 * row + 3];
    };
  return { min: byAxis(extreme(Math.min)), max: byAxis(extreme(Math.max)) };
}

/** Several roundings of a 32-bit float. */
export const ROUNDING = 2 ** -21;

/** Still holds all that `box` does once it is rounded to 32-bit floats. */
export function padded({ min, max }: Box): Box {
  const margin = (axis: number): number => ROUNDING * Math.max(-min[axis], max[axis]);
  return { min: byAxis((axis) => min[axis] - margin(axis)), max: byAxis((axis) => max[axis] + margin(axis)) };
}
