// How bright the portals look from the room, and where the sun falls through them.
import { add, dot, normalize, scale, subtract, type Vec3 } from '../../../../domain/matrix.js';
import { total } from '../../../../domain/total.js';
import type { Peak } from './distant-lights.js';
import { anyPointOn, spotsFacing } from './find-portals.js';
import { areaOf, byPlane, crossing, depthOf, pointOn, type Rectangle, radiusOf, rectangleAround } from './rectangle.js';
import { rayTo, type Surveyor } from './surveyor.js';
import type { Interior } from './walks.js';

export interface Source extends Rectangle {
  /** As in the kernel's `Portal`. */
  readonly radiance: readonly number[];
}

/** The share of its view that is sky, for a side of an opening in a thick wall. The sun's patches there count apart. */
const REVEAL_SKY = 0.3;
const RAYS_PER_PORTAL = 128;
/** The share of the mean that every quadrant gets, since its few rays may all have missed the light. */
const UNSEEN_FLOOR = 0.1;
/** The sun's rays through a portal form a grid of this many on a side. */
const GRID = 8;

/** The power that it sends into the room. */
export const powerOf = (source: Source): number => (Math.PI * areaOf(source) * total(source.radiance)) / 4;

/**
 * What shows in an opening, from its `inner` face to its `outer` one: the sky, whose radiance is given, and the lit
 * surfaces beyond. For those it gives the root of the mean square, since that decides how many bounces they deserve.
 */
export function lookThrough(
  surveyor: Surveyor,
  interior: Interior,
  portal: Rectangle,
  outer: Rectangle,
  skyRadiance: (direction: Vec3) => number,
): { sky: Source; surfaces: Source } {
  const [weights, sky, surfaces] = [0, 1, 2].map(() => [0, 0, 0, 0]);
  const spots = spotsFacing(portal, interior);
  for (let index = 0; index < RAYS_PER_PORTAL && spots.length > 0; index++) {
    const ray = rayTo(spots[index % spots.length].point, anyPointOn(surveyor, portal));
    const { direction } = ray;
    const quadrant = Number(dot(direction, portal.tangent) > 0) + 2 * Number(dot(direction, portal.bitangent) > 0);
    const weight = dot(direction, portal.normal);
    const hit = surveyor.trace(ray, { findsAlbedo: true });
    weights[quadrant] += weight;
    if (!hit) sky[quadrant] += weight * skyRadiance(direction);
    else if (depthOf(portal, hit.point) < -0.01 * radiusOf(portal)) {
      const isReveal = depthOf(outer, hit.point) > 0;
      const radiance =
        hit.albedo * (isReveal ? REVEAL_SKY * skyRadiance(direction) : surveyor.irradianceAt(hit) / Math.PI);
      surfaces[quadrant] += weight * radiance * radiance;
    }
  }
  function meansOf(sums: readonly number[]): number[] {
    const mean = total(sums) / total(weights) || 0;
    // The mean counts as one more ray, which settles a quadrant that has few.
    return sums.map((sum, index) => (sum + mean) / (weights[index] + 1));
  }
  const skyMean = total(sky) / total(weights) || 0;
  return {
    sky: { ...outer, radiance: meansOf(sky).map((mean) => mean + UNSEEN_FLOOR * skyMean) },
    surfaces: { ...portal, radiance: meansOf(surfaces).map(Math.sqrt) },
  };
}

/** A rectangle for each plane on which a peak of the sky shines through a portal. */
export function sunPatches(surveyor: Surveyor, { size }: Interior, portal: Rectangle, peak: Peak): Source[] {
  const cosine = dot(peak.towards, portal.normal);
  if (!(cosine > 0)) return [];
  const direction = scale(peak.towards, -1);
  const hits = Array.from({ length: GRID * GRID }).flatMap((_, cell) => {
    const [x, y] = [cell % GRID, Math.floor(cell / GRID)].map((step) => (2 * step + 1) / GRID - 1);
    const origin = add(pointOn(portal, x, y), scale(direction, 1e-3 * radiusOf(portal)));
    const hit =
      !surveyor.trace({ origin, direction: peak.towards }) &&
      surveyor.trace({ origin, direction }, { findsAlbedo: true });
    return hit ? { ...hit, x, y } : [];
  });
  const powerPerHit = (peak.irradiance * cosine * areaOf(portal)) / (GRID * GRID);
  return byPlane(hits, 0.02 * size).flatMap((group) => {
    const normal = scale(group[0].normal, -1);
    if (group.length < 2 || dot(direction, normal) < 0.05) return [];
    const shadowOf = (x: number, y: number): Vec3 => {
      const origin = subtract(pointOn(portal, x, y), scale(direction, 1e3 * size));
      return crossing({ origin, direction }, group[0].point, normal) ?? group[0].point;
    };
    // The light may reach most of the way to the next ray of the grid.
    const reach = [-1.5 / GRID, 1.5 / GRID];
    const within = (place: number): number => Math.max(-1, Math.min(1, place));
    const points = group.flatMap(({ x, y }) =>
      reach.flatMap((dx) => reach.map((dy) => shadowOf(within(x + dx), within(y + dy)))),
    );
    const [tightest] = [shadowOf(1, 0), shadowOf(0, 1)]
      .map((end) => rectangleAround(points, normal, normalize(subtract(end, shadowOf(0, 0)))))
      .sort((a, b) => areaOf(a) - areaOf(b));
    const penumbra = peak.spread * group[0].distance;
    const patch: Rectangle = {
      ...tightest,
      halfSize: [tightest.halfSize[0] + penumbra, tightest.halfSize[1] + penumbra],
    };
    return {
      ...patch,
      radiance: Array(4).fill((total(group.map(({ albedo }) => albedo)) * powerPerHit) / (Math.PI * areaOf(patch))),
    };
  });
}
