import { multiply, scaling, translation } from '../../../../domain/matrix.js';
import { QuadricKind } from '../../../../runtime/layout.generated.js';
import type { ShapeModel, UnitShape } from '../primitive.js';
import { diskAt } from './disk.js';

const UNIT_CYLINDER: UnitShape = {
  kind: QuadricKind.Cylinder,
  area: 2 * Math.PI,
  halfHeight: 0.5,
  isHollow: true,
  normals: [[1, 0, 1]],
  rowWeight: () => 1,
};

export const placeCylinder: ShapeModel<'cylinder'> = ({ radius, height, capped }, matrix) => {
  const tube = multiply(matrix, scaling([radius, height, radius]));
  const caps = (capped ? [1, -1] : []).map((side) =>
    diskAt(multiply(tube, translation([0, side / 2, 0]), scaling([1, side, 1]))),
  );
  return [{ unit: UNIT_CYLINDER, matrix: tube }, ...caps];
};
