import { fromAxes, multiply } from '../../../../domain/matrix.js';
import { QuadricKind } from '../../../../runtime/layout.generated.js';
import type { ShapeModel, UnitShape } from '../primitive.js';

/** Steps of the midpoint rule from pole to pole; they give an ellipsoid's area to about 1e-4. */
const STEPS = 64;
const polarAngles = Array.from({ length: STEPS }, (_, step) => ((step + 0.5) * Math.PI) / STEPS);

const UNIT_SPHERE: UnitShape = {
  kind: QuadricKind.Sphere,
  area: 4 * Math.PI,
  isHollow: true,
  normals: polarAngles.map((angle) => [Math.sin(angle), Math.cos(angle), Math.sin(angle)]),
  rowWeight: (v) => Math.sin(Math.PI * v),
};

export const placeSphere: ShapeModel<'sphere'> = ({ center, radius }, matrix) => [
  { unit: UNIT_SPHERE, matrix: multiply(matrix, fromAxes([radius, 0, 0], [0, radius, 0], [0, 0, radius], center)) },
];
