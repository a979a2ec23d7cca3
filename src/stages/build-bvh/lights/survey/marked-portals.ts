import { add, cross, normalize, scale, subtract, transformPoint, type Vec3 } from '../../../../domain/matrix.js';
import { total } from '../../../../domain/total.js';
import type { Packing } from '../../../../runtime/packing.js';
import { areaOf, type Rectangle, radiusOf, rectangleAround, tangentTo } from './rectangle.js';
import type { Hit, Surveyor } from './surveyor.js';

const RAYS_PER_SIDE = 24;

/** What diffuse bounces from the middle of a portal meet, on the side against its normal. */
function hitsBefore(surveyor: Surveyor, portal: Rectangle): Hit[] {
  const normal = scale(portal.normal, -1);
  const spot = { point: add(portal.center, scale(normal, 1e-3 * radiusOf(portal))), normal };
  return Array.from({ length: RAYS_PER_SIDE }).flatMap(() => surveyor.trace(surveyor.bounce(spot)) ?? []);
}

/** The rectangle around four corners, facing either way. */
function bothWays(corners: readonly Vec3[]): Rectangle[] {
  const [a, b, c, d] = corners;
  const normal = normalize(cross(subtract(c, a), subtract(d, b)));
  const tangent = tangentTo(normal, [subtract(b, a), subtract(c, b)]);
  return [normal, scale(normal, -1)].map((each) => rectangleAround(corners, each, tangent));
}

/** The scene's own portals, each with points of the room behind it. The room is on the side that sees less sky. */
export function markedPortals(surveyor: Surveyor, { loaded, toKernel }: Packing): { portal: Rectangle; hits: Hit[] }[] {
  const listed = loaded.scene.lights.flatMap((light) => ('portals' in light && light.portals) || []);
  // A sun and a sky may both list a window.
  const distinct = new Map(listed.map(({ corners }) => [JSON.stringify(corners), corners]));
  return [...distinct.values()].flatMap((corners) => {
    const sides = bothWays(corners.map((corner) => transformPoint(toKernel, corner)));
    if (!(total(sides.map(areaOf)) > 0)) return [];
    const [front, back] = sides.map((portal) => ({ portal, hits: hitsBefore(surveyor, portal) }));
    return front.hits.length >= back.hits.length ? front : back;
  });
}
