// The part of space that a rectangle of the film sees, and the depths at which boxes, triangles and quadrics enter it.
import {
  column,
  dot,
  invert,
  length,
  type Matrix,
  product,
  transformPoint,
  type Vec3,
} from '../../../domain/matrix.js';
import type { Box } from '../../../runtime/packing.js';
import type { PlacedQuadric } from '../shapes/primitive.js';

/** In its own space, the points with z from `near` to `far` whose |x| and |y| are at most `base + slope · z`. */
export interface Frustum {
  /** From that space, where z is the camera's depth. */
  readonly toScene: Matrix;
  readonly base: number;
  readonly slope: number;
  readonly near: number;
  readonly far: number;
}

// Each of these returns the least depth at which its shape may be in the frustum, or Infinity. It is never too deep.

/** `box` is in the frustum's space. */
export function boxEntry({ base, slope, near, far }: Frustum, { min, max }: Box): number {
  const gap = Math.max(min[0], -max[0], min[1], -max[1]) - base;
  const depth = Math.max(near, min[2], gap > 0 ? gap / slope : 0);
  return depth <= Math.min(far, max[2]) ? depth : Infinity;
}

/** The part of a convex polygon where `height` is not negative. */
function clipped(polygon: readonly Vec3[], height: (point: Vec3) => number): Vec3[] {
  return polygon.flatMap((from, index) => {
    const to = polygon[(index + 1) % polygon.length];
    const [a, b] = [height(from), height(to)];
    const cut = (axis: number): number => (a * to[axis] - b * from[axis]) / (a - b);
    const crossing: Vec3[] = a < 0 !== b < 0 ? [[cut(0), cut(1), cut(2)]] : [];
    return a < 0 ? crossing : [from, ...crossing];
  });
}

/** `corners` are in the frustum's space. */
export function triangleEntry({ base, slope, near }: Frustum, corners: readonly Vec3[]): number {
  let polygon = clipped(corners, (point) => point[2] - near);
  for (const axis of [0, 1]) {
    for (const side of [1, -1]) polygon = clipped(polygon, (point) => base + slope * point[2] - side * point[axis]);
  }
  return Math.min(...polygon.map((point) => point[2]));
}

/** The least t ≥ 0 at which |start + t · step| = radius + t · growth. */
function firstRoot(start: Vec3, step: Vec3, radius: number, growth: number): number {
  const a = dot(step, step) - growth ** 2;
  const b = dot(start, step) - radius * growth;
  const c = dot(start, start) - radius ** 2;
  const root = c / (Math.sign(c) * Math.sqrt(Math.max(0, b * b - a * c)) - b);
  return root >= 0 && (c < 0 || b * b >= a * c) ? root : Infinity;
}

/** It follows the frustum's axis through the unit shape, thickened by the frustum's width. `from` is its box's entry. */
export function quadricEntry(frustum: Frustum, { unit, matrix }: PlacedQuadric, from: number): number {
  const { base, slope } = frustum;
  const { halfHeight, isHollow } = unit;
  const toLocal = product(invert(matrix), frustum.toScene);
  const [x, y, step, origin] = [0, 1, 2, 3].map((index) => column(toLocal, index));
  let [low, high] = [from, frustum.far];
  if (halfHeight !== undefined) {
    const across = Math.abs(x[1]) + Math.abs(y[1]);
    for (const side of [1, -1]) {
      const room = halfHeight + across * base - side * origin[1];
      const rate = across * slope - side * step[1];
      if (rate > 0) low = Math.max(low, -room / rate);
      else if (room + rate * low < 0) return Infinity;
      else if (rate < 0) high = Math.min(high, -room / rate);
    }
  }
  const radial = (v: Vec3): Vec3 => (halfHeight === undefined ? v : [v[0], 0, v[2]]);
  const across = length(radial(x)) + length(radial(y));
  const start = radial(transformPoint(toLocal, [0, 0, low]));
  const thickness = across * (base + slope * low);
  const side = length(start) > 1 ? 1 : -1;
  const touches = Math.abs(length(start) - 1) <= thickness || (!isHollow && side < 0);
  const depth = touches ? low : low + firstRoot(start, radial(step), 1 + side * thickness, side * across * slope);
  return depth <= high ? depth : Infinity;
}
