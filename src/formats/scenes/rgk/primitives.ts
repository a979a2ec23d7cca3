import { oneOf } from '../../../domain/codec/leaves.js';
import {
  cross,
  dot,
  IDENTITY,
  type Matrix,
  multiply,
  rotation,
  scaling,
  subtract,
  transformPoint,
  transformVector,
  translation,
  type Vec2,
  type Vec3,
} from '../../../domain/matrix.js';
import type { ShapeInput } from '../../../domain/scene/shape.js';
import { vector } from '../conventions.js';
import type { Section } from '../section.js';

/** Corners as (x, z) in the plane y = 0, and the matrix that puts them in place. The front is +Y. */
interface Face {
  readonly corners: readonly Vec2[];
  readonly matrix: Matrix;
}

const SQUARE: readonly Vec2[] = [
  [1, 1],
  [1, -1],
  [-1, -1],
  [-1, 1],
];

const AXES = { X: rotation([0, 0, 1], 90), Y: IDENTITY, Z: rotation([1, 0, 0], 90) };
const LID = multiply(translation([0, 0.5, 0]), scaling([0.5, 1, 0.5]));
const SIDES = Object.values(AXES).flatMap((axis) => [axis, multiply(axis, rotation([0, 0, 1], 180))]);

const PRIMITIVES: Readonly<Record<string, readonly Face[]>> = {
  plane: [{ corners: SQUARE, matrix: IDENTITY }],
  tri: [{ corners: [SQUARE[0], SQUARE[1], SQUARE[3]], matrix: IDENTITY }],
  cube: SIDES.map((side) => ({ corners: SQUARE, matrix: multiply(side, LID) })),
};

/** Axis, scale, clockwise turns about Z, Y and X, then translation. */
export function readPlacement(element: Section): Matrix {
  const [x, y, z] = element.optional('rotate', vector) ?? [0, 0, 0];
  return multiply(
    translation(element.optional('translate', vector) ?? [0, 0, 0]),
    rotation([1, 0, 0], -x),
    rotation([0, 1, 0], -y),
    rotation([0, 0, 1], -z),
    scaling(element.optional('scale', vector) ?? [1, 1, 1]),
    AXES[element.optional('axis', oneOf('X', 'Y', 'Z')) ?? 'Y'],
  );
}

function polygon(face: Face, placement: Matrix, [uScale, vScale]: Vec3) {
  const matrix = multiply(placement, face.matrix);
  const place = ([x, z]: Vec2): Vec3 => transformPoint(matrix, [x, 0, z]);
  const [a, b, c] = face.corners.map(place);
  // The transformed normal picks the front, not the winding: a scale of −1 along it turns a light over.
  const agrees = dot(cross(subtract(b, a), subtract(c, a)), transformVector(matrix, [0, 1, 0])) >= 0;
  const corners = agrees ? face.corners : face.corners.toReversed();
  return {
    type: corners.length === 3 ? 'triangle' : 'quad',
    corners: corners.map(place),
    uvs: corners.map(([x, z]): Vec2 => [(uScale * (x + 1)) / 2, (vScale * (z + 1)) / 2]),
  } as const;
}

export function readPrimitive(element: Section, material: string): ShapeInput[] {
  const placement = readPlacement(element);
  const textureScale = element.optional('texture-scale', vector) ?? [1, 1, 1];
  const faces = element.choose('primitive', PRIMITIVES) ?? [];
  return faces.map((face) => element.trace({ ...polygon(face, placement, textureScale), material }));
}
