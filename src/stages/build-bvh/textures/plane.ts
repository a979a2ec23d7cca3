import { radians, type Vec2 } from '../../../domain/matrix.js';
import type { Pattern } from '../../../domain/scene/texture.js';

type UvChange = Extract<Pattern, { type: 'bitmap' }>['uv'];

/** The affine map of a kernel `PlanarTexture`. */
export interface Plane {
  readonly alongU: Vec2;
  readonly alongV: Vec2;
  readonly corner: Vec2;
}

function changed(change: UvChange, point: Vec2): Vec2 {
  if (!change) return point;
  const { swap, flipU, flipV, matrix, scale, rotate, offset } = change;
  let [u, v] = swap ? [point[1], point[0]] : point;
  [u, v] = [flipU ? 1 - u : u, flipV ? 1 - v : v];
  if (matrix) [u, v] = [matrix[0] * u + matrix[1] * v + matrix[2], matrix[3] * u + matrix[4] * v + matrix[5]];
  [u, v] = [u * scale[0], v * scale[1]];
  const [cos, sin] = [Math.cos(radians(rotate)), Math.sin(radians(rotate))];
  return [cos * u - sin * v + offset[0], sin * u + cos * v + offset[1]];
}

/** The change of coordinates, followed by a `stretch`. */
export function planeOf(change: UvChange, stretch: Vec2 = [1, 1]): Plane {
  const from = (origin: Vec2, point: Vec2): Vec2 => {
    const [u, v] = changed(change, point);
    return [u * stretch[0] - origin[0], v * stretch[1] - origin[1]];
  };
  const corner = from([0, 0], [0, 0]);
  return { alongU: from(corner, [1, 0]), alongV: from(corner, [0, 1]), corner };
}
