// Finds a room's openings by rays alone, so it does not matter what the walls are made of. From one ray that escapes it
// finds the wall that the ray passes, and grows a rectangle in that wall for as long as rays escape beside it.
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../../../../domain/matrix.js';
import { total } from '../../../../domain/total.js';
import {
  areaOf,
  byPlane,
  cornersOf,
  crossing,
  depthOf,
  passesThrough,
  pointOn,
  type Rectangle,
  radiusOf,
  rectangleAround,
  tangentTo,
} from './rectangle.js';
import { type Ray, rayTo, type Spot, type Surveyor } from './surveyor.js';
import type { Interior } from './walks.js';

/** The tangents of the angles from an escaping ray at which others look for the wall, and their headings around it. */
const RINGS = [0.02, 0.05, 0.12, 0.25, 0.5, 1, 2];
const HEADINGS = [-1, 0, 1].flatMap((x) => [-1, 0, 1].flatMap((y) => (x === 0 && y === 0 ? [] : [[x, y]])));
/** The planes that are tried for one ray, and the points in the room that each is tried from. */
const PLANES = 4;
const VIEWPOINTS = 24;
/** The widths of the strips beside a rectangle that are searched, as shares of its side. The first spans a window's bars. */
const STRIPS = [0.35, 0.1, 0.03];
const RAYS_PER_STRIP = 8;
/** Added on each side, likewise. A sliver that is left out adds far more noise than one of wall that is taken in. */
const MARGIN = 0.025;
/** In mean bounces. A rectangle that grows beyond this is in no wall. */
const MAX_RADIUS = 20;
/**
 * Those who see the sky through an opening see most of it, and little of a rectangle that lies outdoors behind it. The
 * search for a better one ends at the higher of these shares.
 */
const IN_SIGHT = { min: 0.35, good: 0.7 };
const RAYS_PER_CHECK = 32;
const MAX_ATTEMPTS = 24;
/** Each portal costs time at every bounce. So two in one wall are joined if that adds little area, or if there are too many. */
const MAX_PORTALS = 6;
const FREE_GROWTH = 1.2;
const MAX_GROWTH = 4;

/** A point in an opening, the normal of its wall out of the room, and points in the room that see the sky through it. */
interface Gap extends Spot {
  readonly viewpoints: readonly Spot[];
}

/** Whether the sky shows from a spot in the direction of `target`. */
function seesSky(surveyor: Surveyor, { point, normal }: Spot, target: Vec3): boolean {
  const ray = rayTo(point, target);
  return dot(ray.direction, normal) > 0 && !surveyor.trace(ray);
}

/** The surfaces around a ray, as its origin sees them. Those next to the opening have the most votes. */
function surroundingsOf(surveyor: Surveyor, { origin, direction }: Ray): (Spot & { votes: number })[] {
  const across = tangentTo(direction);
  const up = cross(direction, across);
  return HEADINGS.flatMap(([x, y]) => {
    const heading = normalize(add(scale(across, x), scale(up, y)));
    return RINGS.flatMap(
      (ring) => surveyor.trace({ origin, direction: normalize(add(direction, scale(heading, ring))) }) ?? [],
    ).map(({ point, normal }, rank) => ({ point, normal, votes: 1 / (rank + 1) }));
  });
}

/** Where the ray may pass a wall, the likeliest first. In a true opening, rays from all over the room escape. */
function gapsAlong(surveyor: Surveyor, { spots, size }: Interior, ray: Ray): Gap[] {
  const planes = byPlane(surroundingsOf(surveyor, ray), 0.01 * size).flatMap((group) => {
    const normal = scale(group[0].normal, -1);
    const point = dot(ray.direction, normal) > 0 && crossing(ray, group[0].point, normal);
    return point ? [{ point, normal, votes: total(group.map(({ votes }) => votes)) }] : [];
  });
  return planes
    .sort((a, b) => b.votes - a.votes)
    .slice(0, PLANES)
    .map(({ point, normal, votes }) => {
      const inFront = spots.filter((spot) => dot(subtract(point, spot.point), normal) > 0.02 * size);
      const viewpoints = inFront.slice(0, VIEWPOINTS).filter((spot) => seesSky(surveyor, spot, point));
      const score = votes * (viewpoints.length + 0.5) * (viewpoints.length + 0.5);
      return { point, normal, viewpoints: [...viewpoints, { point: ray.origin, normal: ray.direction }], score };
    })
    .sort((a, b) => b.score - a.score);
}

/** The rectangle with one side moved out to the farthest point of the strip beside it through which the sky shows. */
function widened(
  surveyor: Surveyor,
  viewpoints: readonly Spot[],
  rectangle: Rectangle,
  side: number,
  strip: number,
): Rectangle {
  const [axis, sign] = [side >> 1, side & 1 ? 1 : -1];
  const { center, tangent, bitangent, halfSize } = rectangle;
  const width = 2 * strip * Math.max(halfSize[axis], 0.2 * halfSize[1 - axis]);
  for (let step = RAYS_PER_STRIP; step > 0; step--) {
    const gain = (width * (step - surveyor.random())) / RAYS_PER_STRIP;
    const [out, along] = [sign * (1 + gain / halfSize[axis]), 2 * surveyor.random() - 1];
    const target = axis === 0 ? pointOn(rectangle, out, along) : pointOn(rectangle, along, out);
    if (!seesSky(surveyor, surveyor.pick(viewpoints), target)) continue;
    return {
      ...rectangle,
      center: add(center, scale(axis === 0 ? tangent : bitangent, (sign * gain) / 2)),
      halfSize: axis === 0 ? [halfSize[0] + gain / 2, halfSize[1]] : [halfSize[0], halfSize[1] + gain / 2],
    };
  }
  return rectangle;
}

function grown(surveyor: Surveyor, viewpoints: readonly Spot[], start: Rectangle, maxRadius: number): Rectangle {
  let rectangle = start;
  for (const strip of STRIPS) {
    for (let before = 0; areaOf(rectangle) > (1 + strip / 2) * before && radiusOf(rectangle) < maxRadius; ) {
      before = areaOf(rectangle);
      for (let side = 0; side < 4; side++) rectangle = widened(surveyor, viewpoints, rectangle, side, strip);
    }
  }
  return rectangle;
}

export const anyPointOn = (surveyor: Surveyor, rectangle: Rectangle): Vec3 =>
  pointOn(rectangle, 2 * surveyor.random() - 1, 2 * surveyor.random() - 1);

/** The spots that face a rectangle from the room's side. */
export const spotsFacing = (rectangle: Rectangle, { spots, size }: Interior): Spot[] =>
  spots.filter(
    ({ point, normal }) =>
      depthOf(rectangle, point) > 0.02 * size && dot(subtract(rectangle.center, point), normal) > 0,
  );

function portalAt(surveyor: Surveyor, interior: Interior, gap: Gap): Rectangle | undefined {
  const { size, normals } = interior;
  const maxRadius = MAX_RADIUS * size;
  const point = rectangleAround([gap.point], gap.normal, tangentTo(gap.normal, normals));
  const first = grown(surveyor, gap.viewpoints, { ...point, halfSize: [0.01 * size, 0.01 * size] }, maxRadius);
  // In a thick wall, those who see the sky through one point do not see it through all the opening.
  const facing = spotsFacing(first, interior);
  const viewpoints = facing.filter((spot) => seesSky(surveyor, spot, anyPointOn(surveyor, first)));
  const found = grown(surveyor, viewpoints.length > 0 ? viewpoints : gap.viewpoints, first, maxRadius);
  if (!(radiusOf(found) < maxRadius)) return;
  const [width, height] = found.halfSize.map((half) => half * (1 + 2 * MARGIN));
  return { ...found, halfSize: [width, height] };
}

/** The share of the rays from the viewpoints to a rectangle that get there. */
function shareInSight(surveyor: Surveyor, viewpoints: readonly Spot[], rectangle: Rectangle): number {
  let arrived = 0;
  for (let index = 0; index < RAYS_PER_CHECK; index++) {
    const hit = surveyor.trace(rayTo(viewpoints[index % viewpoints.length].point, anyPointOn(surveyor, rectangle)));
    if (!hit || depthOf(rectangle, hit.point) < -0.01 * radiusOf(rectangle)) arrived++;
  }
  return arrived / RAYS_PER_CHECK;
}

function portalAlong(surveyor: Surveyor, interior: Interior, ray: Ray): Rectangle | undefined {
  let best: { portal?: Rectangle; share: number } = { share: IN_SIGHT.min };
  for (const gap of gapsAlong(surveyor, interior, ray).filter(({ viewpoints }) => viewpoints.length > 1)) {
    const portal = portalAt(surveyor, interior, gap);
    const share = portal ? shareInSight(surveyor, gap.viewpoints, portal) : 0;
    if (share > best.share) best = { portal, share };
    if (share >= IN_SIGHT.good) break;
  }
  return best.portal;
}

/** Drops the portals, the largest first, whose rays all but always pass a smaller one too. */
function withoutRedundant(portals: readonly Rectangle[], { escapes }: Interior): readonly Rectangle[] {
  let kept = [...portals].sort((a, b) => areaOf(b) - areaOf(a));
  for (const portal of kept) {
    const others = kept.filter((each) => each !== portal);
    const own = escapes.filter((ray) => passesThrough(portal, ray));
    const alone = own.filter((ray) => !others.some((other) => passesThrough(other, ray)));
    if (alone.length < 0.1 * own.length) kept = others;
  }
  return kept;
}

/** The two portals of one wall whose common rectangle adds the least area, if any share a wall. */
function closestPair(
  portals: readonly Rectangle[],
): { pair: Rectangle[]; both: Rectangle; growth: number } | undefined {
  const pairs = portals.flatMap((a, index) =>
    portals.slice(index + 1).flatMap((b) => {
      const [large, small] = areaOf(a) > areaOf(b) ? [a, b] : [b, a];
      if (dot(a.normal, b.normal) < 0.99 || Math.abs(depthOf(large, small.center)) > 0.1 * radiusOf(large)) return [];
      const both = rectangleAround([large, small].flatMap(cornersOf), large.normal, large.tangent);
      return [{ pair: [a, b], both, growth: areaOf(both) / (areaOf(a) + areaOf(b)) }];
    }),
  );
  return pairs.sort((a, b) => a.growth - b.growth)[0];
}

function joined(portals: readonly Rectangle[], limit: number): readonly Rectangle[] {
  const closest = closestPair(portals);
  if (!closest || closest.growth > (portals.length > MAX_PORTALS ? limit : FREE_GROWTH)) return portals;
  return joined([...portals.filter((each) => !closest.pair.includes(each)), closest.both], limit);
}

/**
 * The distance from a portal within which all that is beyond its plane counts as outdoors. That is any distance, unless
 * a further wing of the room lies there.
 */
export function outdoorsWithin(portal: Rectangle, { spots, size }: Interior): number {
  const near = 3 * radiusOf(portal);
  const inWings = spots.filter(
    ({ point }) => depthOf(portal, point) < -0.1 * size && length(subtract(point, portal.center)) > near,
  );
  return inWings.length > 0.04 * spots.length ? near : Infinity;
}

/** The interior's escapes that start in the room and pass none of the portals. */
export function missedBy(portals: readonly Rectangle[], interior: Interior, escapes = interior.escapes): Ray[] {
  const distances = portals.map((portal) => outdoorsWithin(portal, interior));
  const isOutdoors = (point: Vec3): boolean =>
    portals.some(
      (portal, index) => depthOf(portal, point) < 0 && length(subtract(point, portal.center)) < distances[index],
    );
  return escapes.filter((ray) => !isOutdoors(ray.origin) && !portals.some((portal) => passesThrough(portal, ray)));
}

/** The openings that the `known` portals leave out. */
export function findPortals(surveyor: Surveyor, interior: Interior, known: readonly Rectangle[]): readonly Rectangle[] {
  let found: readonly Rectangle[] = [];
  let missed = missedBy(known, interior);
  for (let attempt = 0; attempt < MAX_ATTEMPTS && missed.length > 0; attempt++) {
    const [ray, ...rest] = missed;
    const portal = portalAlong(surveyor, interior, ray);
    if (portal) found = joined([...found, portal], FREE_GROWTH);
    missed = missedBy(found, interior, rest);
  }
  return joined(withoutRedundant(found, interior), MAX_GROWTH);
}
