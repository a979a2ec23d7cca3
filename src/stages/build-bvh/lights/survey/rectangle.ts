import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../../../../domain/matrix.js';
import type { Ray, Spot } from './surveyor.js';

/** Rays from the room meet it along its `normal`. */
export interface Rectangle {
  readonly center: Vec3;
  readonly tangent: Vec3;
  readonly bitangent: Vec3;
  readonly normal: Vec3;
  /** Half its sides, along the tangent and the bitangent. */
  readonly halfSize: readonly [number, number];
}

export const areaOf = ({ halfSize }: Rectangle): number => 4 * halfSize[0] * halfSize[1];

export const radiusOf = ({ halfSize }: Rectangle): number => length([...halfSize, 0]);

/** Its sides are at −1 and 1. */
export function pointOn({ center, tangent, bitangent, halfSize }: Rectangle, x: number, y: number): Vec3 {
  return add(center, add(scale(tangent, x * halfSize[0]), scale(bitangent, y * halfSize[1])));
}

export const cornersOf = (rectangle: Rectangle): Vec3[] =>
  [-1, 1].flatMap((x) => [-1, 1].map((y) => pointOn(rectangle, x, y)));

/** How far a point is from its plane, on the room's side. */
export const depthOf = ({ center, normal }: Rectangle, point: Vec3): number => dot(subtract(center, point), normal);

/** Where a ray meets a plane, if it does. */
export function crossing({ origin, direction }: Ray, point: Vec3, normal: Vec3): Vec3 | undefined {
  const distance = dot(subtract(point, origin), normal) / dot(direction, normal);
  return distance > 0 && distance < Infinity ? add(origin, scale(direction, distance)) : undefined;
}

export function passesThrough(rectangle: Rectangle, ray: Ray): boolean {
  const { center, tangent, bitangent, normal, halfSize } = rectangle;
  const point = dot(ray.direction, normal) > 0 && crossing(ray, center, normal);
  if (!point) return false;
  const offset = subtract(point, center);
  return Math.abs(dot(offset, tangent)) <= halfSize[0] && Math.abs(dot(offset, bitangent)) <= halfSize[1];
}

/** A unit vector at right angles to `normal`, and to the first of `others` that is not nearly parallel to it. */
export function tangentTo(normal: Vec3, others: readonly Vec3[] = []): Vec3 {
  const other = others.find((each) => length(cross(normal, each)) > 0.2 * length(each));
  return normalize(cross(normal, other ?? (Math.abs(normal[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0])));
}

/** The rectangle with these axes around some points, in the plane of the first. */
export function rectangleAround(points: readonly Vec3[], normal: Vec3, tangent: Vec3): Rectangle {
  const bitangent = cross(normal, tangent);
  let center = points[0];
  const [width, height] = [tangent, bitangent].map((axis) => {
    const along = points.map((point) => dot(subtract(point, points[0]), axis));
    const [min, max] = [Math.min(...along), Math.max(...along)];
    center = add(center, scale(axis, (min + max) / 2));
    return (max - min) / 2;
  });
  return { center, tangent, bitangent, normal, halfSize: [width, height] };
}

/** Gathers spots that lie in one plane, to within `tolerance`. */
export function byPlane<T extends Spot>(spots: readonly T[], tolerance: number): T[][] {
  const groups: T[][] = [];
  for (const spot of spots) {
    const group = groups.find(
      ([{ point, normal }]) =>
        dot(normal, spot.normal) > 0.99 && Math.abs(dot(subtract(spot.point, point), normal)) < tolerance,
    );
    if (group) group.push(spot);
    else groups.push([spot]);
  }
  return groups;
}
