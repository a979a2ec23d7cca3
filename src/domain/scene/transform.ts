import { type Codec, type Decoded, optional, required, type Written } from '../codec/codec.js';
import { byKind, checked, list, named, record } from '../codec/composites.js';
import { direction, real, triple, tuple, vec3 } from '../codec/leaves.js';
import { IDENTITY, type Matrix, multiply, rotation, scaling, translation } from '../matrix.js';

const axisAngle = record('A turn about one axis.', {
  axis: required(direction, 'The axis, through the origin.'),
  angle: required(real, 'Degrees, counter-clockwise seen from the tip of the axis.'),
});

const step = checked(
  record('Within a step, the order is matrix, scale, rotate, translate.', {
    matrix: optional(tuple<Matrix>(16), '4×4, row by row, with the translation in the last column.'),
    scale: optional(triple(real), 'Factors along X, Y and Z. A negative one mirrors.'),
    rotate: optional(
      byKind('three angles, or an axis and an angle', { list: vec3, object: axisAngle }),
      'Degrees about X, then Y, then Z; or an axis and an angle.',
    ),
    translate: optional(vec3, 'An offset.'),
  }),
  ({ matrix }) =>
    matrix?.slice(12).some((entry, index) => Math.abs(entry - IDENTITY[12 + index]) > 1e-5)
      ? ['matrix', 'must end in the row 0, 0, 0, 1; is it written column by column?']
      : undefined,
);

export const transform: Codec<Transform, TransformInput> = named(
  'transform',
  'An affine transform: one step, or a list of steps that are applied from first to last.',
  () => byKind('a transform or a list of them', { object: step, list: list(step) }),
);

export type Transform = Step | readonly Step[];
export type TransformInput = Written<typeof step> | readonly Written<typeof step>[];
type Step = Decoded<typeof step>;

function rotationOf(rotate: NonNullable<Step['rotate']>): Matrix {
  if ('axis' in rotate) return rotation(rotate.axis, rotate.angle);
  return multiply(rotation([0, 0, 1], rotate[2]), rotation([0, 1, 0], rotate[1]), rotation([1, 0, 0], rotate[0]));
}

function stepMatrix({ matrix, scale, rotate, translate }: Step): Matrix {
  const factors = [translate && translation(translate), rotate && rotationOf(rotate), scale && scaling(scale), matrix];
  return multiply(...factors.filter((factor) => factor !== undefined));
}

export function matrixOf(steps: Transform | undefined): Matrix {
  if (steps === undefined) return IDENTITY;
  return multiply(...(Array.isArray(steps) ? steps.map(stepMatrix).reverse() : [stepMatrix(steps as Step)]));
}
