import { direction, real } from '../../../domain/codec/leaves.js';
import { degrees, IDENTITY, type Matrix, multiply, rotation, scaling, translation } from '../../../domain/matrix.js';
import { ORIGIN, vector } from '../conventions.js';
import type { Section } from '../section.js';
import { enabled, readPair } from './values.js';

type Steps = Readonly<Record<string, (step: Section) => Matrix>>;

function angle(step: Section): number {
  const unit = step.firstOf('rad', 'deg');
  const amount = (unit && step.optional(unit, real)) ?? 0;
  return unit === 'rad' ? degrees(amount) : amount;
}

const SPACE: Steps = {
  translate: (step) => translation(step.required('offset', vector, ORIGIN)),
  // Unlike the three below, the turn about a free axis is clockwise.
  rotate: (step) => rotation(step.required('axis', direction, [0, 0, 1]), -angle(step)),
  rotate_x: (step) => rotation([1, 0, 0], angle(step)),
  rotate_y: (step) => rotation([0, 1, 0], angle(step)),
  rotate_z: (step) => rotation([0, 0, 1], angle(step)),
  scale: (step) => scaling(step.required('ratio', vector, [1, 1, 1])),
};

const PLANE: Steps = {
  translate: (step) => translation([...readPair(step, 'offset'), 0]),
  rotate: SPACE.rotate_z,
  scale: (step) => scaling([...readPair(step, 'ratio'), 1]),
};

/** The last step of a sequence acts first. */
function sequence(owner: Section, steps: Steps): Matrix {
  return enabled(owner, 'transform').reduce(
    (product, step) => multiply(product, step.choose('type', steps)?.(step) ?? IDENTITY),
    IDENTITY,
  );
}

/** The `transform` of a shape, a medium or a 3D texture. */
export const readTransform = (owner: Section): Matrix => sequence(owner, SPACE);

/** The `transform` of a 2D texture, acting on (u, v, 0). */
export const readPlaneTransform = (owner: Section): Matrix => sequence(owner, PLANE);
