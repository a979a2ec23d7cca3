// Diffuse walks from what the camera sees. They tell whether it looks at a room, and where rays leave that for the sky.
import { dot, type Vec3 } from '../../../../domain/matrix.js';
import { total } from '../../../../domain/total.js';
import type { Ray, Spot, Surveyor } from './surveyor.js';

export interface Interior {
  /** Points on the room's surfaces. */
  readonly spots: readonly Spot[];
  /** Rays from such points to the sky, those after most bounces first: the camera may see mainly a window's sides. */
  readonly escapes: readonly Ray[];
  /** The normals of its walls, the most common first. */
  readonly normals: readonly Vec3[];
  /** The mean length of a bounce. */
  readonly size: number;
  /** The mean of its surfaces. */
  readonly albedo: number;
}

/** The camera's rays form a grid of this many on a side. */
const GRID = 8;
/** The share of them that must end in an enclosed place. With 4 rays to test each, about a fifth of all rays may escape. */
const MIN_ENCLOSED = 0.4;
const BOUNCES = 3;
/** The walks end once they have so many rays and escapes. A small window takes many rays to find. */
const ENOUGH = [
  { rays: 0, escapes: 128 },
  { rays: 5000, escapes: 12 },
  { rays: 20_000, escapes: 0 },
];
const SPOTS = 96;

/** Whether fewer than `escapes` of so many bounces from the spot reach the sky. */
function isEnclosed(surveyor: Surveyor, spot: Spot, rays = 4, escapes = 1): boolean {
  let escaped = 0;
  for (let left = rays; escaped < escapes && escaped + left >= escapes; left--)
    if (!surveyor.trace(surveyor.bounce(spot))) escaped++;
  return escaped < escapes;
}

/** The enclosed places that the camera sees, and whether they make up enough of the picture to call it one of a room. */
export function lookAround(surveyor: Surveyor): { starts: Spot[]; isIndoors: boolean } {
  const hits = surveyor.see(GRID);
  const starts = hits.filter((hit) => isEnclosed(surveyor, hit));
  if (starts.length >= Math.max(GRID, MIN_ENCLOSED * hits.length)) return { starts, isIndoors: true };
  // A camera in a room may look mostly out of the window. With no normal, bounces go every way.
  const camera: Spot = { point: surveyor.cameraPosition(), normal: [0, 0, 0] };
  return { starts, isIndoors: starts.length >= GRID / 2 && isEnclosed(surveyor, camera, 32, 7) };
}

function commonNormals(spots: readonly Spot[]): Vec3[] {
  const groups: { normal: Vec3; count: number }[] = [];
  for (const { normal } of spots) {
    const group = groups.find((each) => Math.abs(dot(each.normal, normal)) > 0.999);
    if (group) group.count++;
    else groups.push({ normal, count: 1 });
  }
  return groups.sort((a, b) => b.count - a.count).map(({ normal }) => normal);
}

export function walkAbout(surveyor: Surveyor, starts: readonly Spot[]): Interior {
  const visited: Spot[] = [];
  const distances: number[] = [];
  const escapes: Ray[][] = Array.from({ length: BOUNCES }, () => []);
  let [rays, found] = [0, 0];
  for (let walk = 0; !ENOUGH.some((enough) => rays >= enough.rays && found >= enough.escapes); walk++) {
    let spot: Spot | undefined = starts[walk % starts.length];
    for (let bounce = 0; spot && bounce < BOUNCES; bounce++, rays++) {
      const ray = surveyor.bounce(spot);
      const hit = surveyor.trace(ray);
      visited.push(spot);
      if (hit) distances.push(hit.distance);
      // A walk that has left by a window sees much sky from where it lands, and that is no way out of the room.
      else if (isEnclosed(surveyor, spot, 8, 3)) {
        escapes[bounce].push(ray);
        found++;
      }
      spot = hit;
    }
  }
  const spots = Array.from({ length: SPOTS }, () => surveyor.pick(visited)).filter((spot) =>
    isEnclosed(surveyor, spot, 4, 2),
  );
  // The longest bounces may have left the room.
  const inside = Float64Array.from(distances.slice(0, 512)).sort();
  const kept = inside.subarray(0, Math.ceil(0.95 * inside.length));
  const albedos = spots.flatMap((spot) => surveyor.trace(surveyor.bounce(spot), { findsAlbedo: true })?.albedo ?? 0);
  return {
    spots,
    albedo: total(albedos) / albedos.length,
    escapes: escapes.reverse().flat(),
    normals: commonNormals(spots),
    size: total(kept) / kept.length,
  };
}
