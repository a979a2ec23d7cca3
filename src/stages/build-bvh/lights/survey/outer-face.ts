// In a thick wall an opening is a short tunnel. The survey finds its inner end, and the sky is sampled at the outer one,
// which the tunnel's own sides see too.
import { add, scale, type Vec3 } from '../../../../domain/matrix.js';
import { cornersOf, pointOn, type Rectangle, radiusOf, rectangleAround } from './rectangle.js';
import type { Surveyor } from './surveyor.js';

/** Rays start this far off the middle, in half sides, since a window's bar often lies there. */
const OFF_CENTER = 0.3;
/** The tunnel may be this much wider than the rectangle, which lacks the edges that no ray from the room escapes by. */
const MAX_WIDENING = 1.35;
const DOUBLINGS = 8;
const HALVINGS = 5;

/** Where rays along a rectangle's plane meet the tunnel's four sides, if they all do. */
function sidesAround(surveyor: Surveyor, section: Rectangle): Vec3[] | undefined {
  const origin = pointOn(section, OFF_CENTER, OFF_CENTER);
  const points = [section.tangent, section.bitangent].flatMap((axis, index) =>
    [-1, 1].flatMap((sign) => {
      const hit = surveyor.trace({ origin, direction: scale(axis, sign) });
      return hit && hit.distance < (MAX_WIDENING - sign * OFF_CENTER) * section.halfSize[index] ? [hit.point] : [];
    }),
  );
  return points.length === 4 ? points : undefined;
}

/** The portal itself if its wall is thin. */
export function atOuterFace(surveyor: Surveyor, portal: Rectangle): Rectangle {
  let [outer, depth] = [portal, 0];
  function moveOut(step: number): boolean {
    const section = { ...portal, center: add(portal.center, scale(portal.normal, depth + step)) };
    const sides = sidesAround(surveyor, section);
    if (!sides) return false;
    outer = rectangleAround([...cornersOf(section), ...sides], portal.normal, portal.tangent);
    depth += step;
    return true;
  }
  let step = 0.03 * radiusOf(portal);
  for (let count = 0; count < DOUBLINGS && moveOut(step); count++) step *= 2;
  for (let count = 0; count < HALVINGS && depth > 0; count++) {
    step /= 2;
    moveOut(step);
  }
  return outer;
}
