import { tuple } from '../../../domain/codec/leaves.js';
import {
  determinant,
  fromAxes,
  IDENTITY,
  type Matrix,
  multiply,
  rotation,
  scale,
  scaling,
  subtract,
  translation,
  type Vec3,
} from '../../../domain/matrix.js';
import { AXES, orthonormal, vector } from '../conventions.js';
import type { Section } from '../section.js';

/** The row of `table` that an object's `type` names. */
export function byType<T>(entry: Section, table: Readonly<Record<string, T>>, fallback?: string): T | undefined {
  entry.ignore('name');
  return fallback !== undefined && !entry.has('type') ? table[fallback] : entry.choose('type', table);
}

/** A row of such a table for a type that has no native counterpart. */
export function unsupported<T>(standIn: string, made: T): (entry: Section) => T {
  return (entry) => {
    entry.warn('type', `"${entry.raw('type')}" is not supported; ${standIn}`);
    entry.abandon();
    return made;
  };
}

const [X, Y, Z] = [0, 1, 2];
const sixteen = tuple<Matrix>(16);

/** Which axes keep their direction when they are made perpendicular, by the set of those that the file gives. */
const PRIORITY: Readonly<Record<string, readonly number[]>> = {
  x: [X, Z, Y],
  y: [Y, Z, X],
  xy: [Y, X, Z],
  xz: [Z, X, Y],
};

function basisOf(given: readonly (Vec3 | undefined)[]): Matrix {
  const order = PRIORITY[[...'xyz'].filter((_, axis) => given[axis]).join('')] ?? [Z, Y, X];
  const [a, b, c] = order.map((axis) => given[axis] ?? AXES[axis]);
  const units = orthonormal(a, b, c);
  const axes = [X, Y, Z].map((axis) => units[order.indexOf(axis)]);
  if (determinant(fromAxes(axes[X], axes[Y], axes[Z])) < 0) {
    const free = [X, Y].find((axis) => given[axis] === undefined) ?? Z;
    axes[free] = scale(axes[free], -1);
  }
  return fromAxes(axes[X], axes[Y], axes[Z]);
}

function composed(entry: Section): Matrix {
  const position = entry.optional('position', vector) ?? [0, 0, 0];
  const [target, up] = [entry.optional('look_at', vector), entry.optional('up', vector)];
  const [x, y, z] = entry.optional('rotation', vector) ?? [0, 0, 0];
  return multiply(
    translation(position),
    // Tungsten's turn about Y runs clockwise.
    rotation(AXES[Y], -y),
    rotation(AXES[X], x),
    rotation(AXES[Z], z),
    basisOf([
      entry.optional('x_axis', vector),
      entry.optional('y_axis', vector) ?? up,
      entry.optional('z_axis', vector) ?? (target && subtract(target, position)),
    ]),
    scaling(entry.optional('scale', vector) ?? [1, 1, 1]),
  );
}

/** The `transform` of a camera, a primitive or an instance. */
export function matrixIn(owner: Section): Matrix {
  if (Array.isArray(owner.raw('transform'))) return owner.optional('transform', sixteen) ?? IDENTITY;
  return owner.within('transform', composed) ?? IDENTITY;
}
