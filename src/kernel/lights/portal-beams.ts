// Light paths that a distant light sends through a room's portals. For a given direction, their starts are uniform over
// the portals as the light sees them.
import { absLanes } from '../math/lanes';
import { ALMOST_ONE, max, min } from '../math/scalar';
import { dot, minus, plus, scale, Vec3, vec3, xOf, yOf, zOf } from '../math/vector';
import { Portal, PortalList } from '../records/room';

/** At a lower cosine, rounding would often put a ray beside the portal that it was sent through. */
const MIN_COSINE: f32 = 0.02;

function projectedArea(portal: Portal, towards: Vec3): f32 {
  const cosine = dot(portal.normal, towards);
  return cosine > MIN_COSINE ? cosine * portal.area : 0;
}

/** The area that all of them show to a light in the direction `towards`. */
export function areaInBeam(portals: PortalList, towards: Vec3): f32 {
  let area: f32 = 0;
  for (let index = 0; index < portals.count; index++) area += projectedArea(portals.all.at(index), towards);
  return area;
}

/** `areaInBeam` must be above 0. */
export function pointOnPortals(portals: PortalList, towards: Vec3, u: f32, v: f32): Vec3 {
  let rest = u * areaInBeam(portals, towards);
  let portal = portals.all.at(0);
  let across: f32 = 0;
  for (let index = 0; index < portals.count && rest >= 0; index++) {
    const area = projectedArea(portals.all.at(index), towards);
    if (area === 0) continue;
    portal = portals.all.at(index);
    across = max(0, min(ALMOST_ONE, rest / area));
    rest -= area;
  }
  const local = vec3((2 * across - 1) * xOf(portal.halfSize), (2 * v - 1) * yOf(portal.halfSize), 0);
  return plus(portal.center, portal.toWorld(local));
}

/** Takes a vector along a beam into a portal's plane, and multiplies it by the beam's z. All are in the portal's frame. */
export function alongBeam(v: Vec3, beam: Vec3): Vec3 {
  return minus(scale(v, zOf(beam)), scale(beam, zOf(v)));
}

/** How many of the portals that count in `areaInBeam` the line through `point` passes. */
export function portalsOnLine(portals: PortalList, point: Vec3, towards: Vec3): i32 {
  let count = 0;
  for (let index = 0; index < portals.count; index++) {
    const portal = portals.all.at(index);
    if (projectedArea(portal, towards) === 0) continue;
    const beam = portal.toLocal(towards);
    const miss = absLanes(alongBeam(portal.toLocal(minus(portal.center, point)), beam));
    const limit = scale(portal.halfSize, zOf(beam));
    if (xOf(miss) <= xOf(limit) && yOf(miss) <= yOf(limit)) count++;
  }
  return count;
}
