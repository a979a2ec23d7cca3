import {
  column,
  cross,
  determinant,
  fromAxes,
  length,
  type Matrix,
  multiply,
  scale,
  scaling,
} from '../../../../domain/matrix.js';
import { QuadricKind } from '../../../../runtime/layout.generated.js';
import type { PlacedQuadric, ShapeModel, UnitShape } from '../primitive.js';

const UNIT_DISK: UnitShape = {
  kind: QuadricKind.Disk,
  area: Math.PI,
  halfHeight: 0,
  isHollow: false,
  normals: [[0, 1, 1]],
  rowWeight: (v) => v,
};

/** A disk has no thickness, so its Y axis may be anything, even 0. The kernel wants it along the normal. */
export function diskAt(matrix: Matrix): PlacedQuadric {
  const [x, z] = [column(matrix, 0), column(matrix, 2)];
  const normal = cross(z, x);
  const y = scale(normal, (determinant(matrix) < 0 ? -1 : 1) / Math.sqrt(length(normal)));
  return { unit: UNIT_DISK, matrix: fromAxes(x, y, z, column(matrix, 3)) };
}

export const placeDisk: ShapeModel<'disk'> = ({ radius }, matrix) => [
  diskAt(multiply(matrix, scaling([radius, 1, radius]))),
];
