// A ray against the four triangles of a leaf, in two steps. Whether its line pierces them is decided by the watertight
// test of Woop, Benthin and Wald (2013). How far away is then found in double precision, so that a ray which starts just
// off a triangle is never taken to be on the other side of it, however large or thin the triangle is.
import {
  broadcast,
  broadcastX,
  broadcastY,
  broadcastZ,
  maxLanes,
  minLanes,
  minus,
  times,
  vec3,
  xOf,
  yOf,
  zOf,
} from '../math/vector';
import { Child, TriangleLeaf, targetOf } from '../records/tree';
import { ClosestQuery, entryFor, QueryKind, RayQuery, TieQuery } from './query';
import { TreeRay } from './tree-ray';

/** One coordinate of four corners, as seen along the ray. */
function sheared(coordinates: v128, origin: v128, slope: v128, depths: v128): v128 {
  return minus(minus(coordinates, origin), times(slope, depths));
}

/** Its sign tells on which side of an edge the ray passes. The neighbour across that edge gets exactly the opposite. */
function edgeFunction(fromX: v128, fromY: v128, toX: v128, toY: v128): v128 {
  return minus(times(fromX, toY), times(fromY, toX));
}

/** A bit for each triangle that the ray's line pierces. Leaves their weights in the ray. */
function hitLanes(leaf: TriangleLeaf, ray: TreeRay): i32 {
  const depths = ray.turnedCorners(leaf, 2);
  const fromDepth = broadcastZ(ray.turnedOrigin);
  const depthA = minus(depths.a, fromDepth);
  const depthB = minus(depths.b, fromDepth);
  const depthC = minus(depths.c, fromDepth);
  const xs = ray.turnedCorners(leaf, 0);
  const fromX = broadcastX(ray.turnedOrigin);
  const slopeX = broadcastX(ray.slope);
  const ax = sheared(xs.a, fromX, slopeX, depthA);
  const bx = sheared(xs.b, fromX, slopeX, depthB);
  const cx = sheared(xs.c, fromX, slopeX, depthC);
  // This store only makes V8 finish with x before it loads y, so that it spills no vector.
  ray.weightsA = ax;
  const ys = ray.turnedCorners(leaf, 1);
  const fromY = broadcastY(ray.turnedOrigin);
  const slopeY = broadcastY(ray.slope);
  const ay = sheared(ys.a, fromY, slopeY, depthA);
  const by = sheared(ys.b, fromY, slopeY, depthB);
  const cy = sheared(ys.c, fromY, slopeY, depthC);
  const a = edgeFunction(bx, by, cx, cy);
  const b = edgeFunction(cx, cy, ax, ay);
  const c = edgeFunction(ax, ay, bx, by);
  ray.weightsA = a;
  ray.weightsB = b;
  ray.weightsC = c;
  // No two may differ in sign. If all are 0, the triangle is edge-on, or too small to make out from here.
  const nonePositive = f32x4.le(maxLanes(maxLanes(a, b), c), broadcast(0));
  return i32x4.bitmask(v128.xor(f32x4.ge(minLanes(minLanes(a, b), c), broadcast(0)), nonePositive));
}

function precise(leaf: TriangleLeaf, lane: i32, corner: i32, axis: i32): f64 {
  return leaf.coordinate(lane, corner, axis) as f64;
}

/** Offers a pierced triangle to the query. True if that ends it. */
function intersectTriangle(child: Child, lane: i32, ray: TreeRay, kind: QueryKind, query: RayQuery): bool {
  const leaf = targetOf<TriangleLeaf>(child);
  const ax = precise(leaf, lane, 0, 0);
  const ay = precise(leaf, lane, 0, 1);
  const az = precise(leaf, lane, 0, 2);
  const bx = precise(leaf, lane, 1, 0) - ax;
  const by = precise(leaf, lane, 1, 1) - ay;
  const bz = precise(leaf, lane, 1, 2) - az;
  const cx = precise(leaf, lane, 2, 0) - ax;
  const cy = precise(leaf, lane, 2, 1) - ay;
  const cz = precise(leaf, lane, 2, 2) - az;
  const nx = by * cz - bz * cy;
  const ny = bz * cx - bx * cz;
  const nz = bx * cy - by * cx;
  const origin = ray.origin;
  const direction = ray.direction;
  const gap = nx * (ax - (xOf(origin) as f64)) + ny * (ay - (yOf(origin) as f64)) + nz * (az - (zOf(origin) as f64));
  const distance = gap / (nx * (xOf(direction) as f64) + ny * (yOf(direction) as f64) + nz * (zOf(direction) as f64));
  if (!(distance > 0 && distance < query.limit)) return false;
  if (kind === QueryKind.Any) return true;
  let hit: RayQuery | null = query;
  if (kind === QueryKind.Closest) {
    if (distance === query.distance && query.isOn(leaf, lane, ray.instance)) return false;
    if (!changetype<ClosestQuery>(query).advancesTo(distance)) return false;
  } else {
    const part = leaf.meshes().get(lane).partOf(leaf.triangles().get(lane));
    if (kind === QueryKind.Opaque) return query.endsAt(child, part);
    if (kind === QueryKind.Ties && changetype<TieQuery>(query).has(leaf, lane, ray.instance)) return false;
    hit = entryFor(kind, query, part, ray, distance);
  }
  if (!hit) return false;
  hit.recordHit(child, distance, ray);
  hit.lane = lane;
  hit.weights = vec3(ray.weight(lane, 0), ray.weight(lane, 1), ray.weight(lane, 2));
  hit.normalX = nx;
  hit.normalY = ny;
  hit.normalZ = nz;
  return false;
}

/** True if one of the leaf's triangles ends the query. */
export function intersectLeaf(child: Child, ray: TreeRay, kind: QueryKind, query: RayQuery): bool {
  for (let lanes = hitLanes(targetOf<TriangleLeaf>(child), ray); lanes !== 0; lanes &= lanes - 1) {
    if (intersectTriangle(child, ctz(lanes), ray, kind, query)) return true;
  }
  return false;
}
