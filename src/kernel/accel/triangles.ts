// A ray against the four triangles of a leaf, in two steps. Whether its line pierces them is decided by the watertight
// test of Woop, Benthin and Wald (2013). How far away is then found in double precision, so that a ray which starts just
// off a triangle is never taken to be on the other side of it, however large or thin the triangle is.
import { greater, lesser, minus, splat, times, vec3, xOf, yOf, zOf } from '../math/vector';
import { Slice } from '../memory/arrays';
import { Goal, Search, TreeRay } from './search';
import { Child, TriangleLeaf, targetOf } from './tree';

/** One coordinate of four corners, as seen along the ray. */
export function sheared(coordinates: v128, origin: v128, slope: v128, depths: v128): v128 {
  return minus(minus(coordinates, origin), times(slope, depths));
}

/** Its sign tells on which side of an edge the ray passes. The neighbour across that edge gets exactly the opposite. */
export function edgeFunction(fromX: v128, fromY: v128, toX: v128, toY: v128): v128 {
  return minus(times(fromX, toY), times(fromY, toX));
}

/** A bit for each lane whose three edge functions do not differ in sign. */
export function piercedLanes(a: v128, b: v128, c: v128): i32 {
  const nonePositive = f32x4.le(greater(greater(a, b), c), splat(0));
  return i32x4.bitmask(v128.or(f32x4.ge(lesser(lesser(a, b), c), splat(0)), nonePositive));
}

function weightOf(ray: TreeRay, lane: i32, corner: i32): f32 {
  return changetype<Slice<f32>>(changetype<usize>(ray) + offsetof<TreeRay>('weightsA')).get(4 * corner + lane);
}

function precise(leaf: TriangleLeaf, lane: i32, corner: i32, axis: i32): f64 {
  return leaf.coordinate(lane, corner, axis) as f64;
}

/** Offers a pierced triangle to the search. True if that ends it. */
export function meetTriangle(child: Child, lane: i32, ray: TreeRay, search: Search): bool {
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
  if (!(distance > 0 && distance < search.distance)) return false;
  const weightA = weightOf(ray, lane, 0);
  const weightB = weightOf(ray, lane, 1);
  const weightC = weightOf(ray, lane, 2);
  // Seen edge-on, or too small to make out from here.
  if (weightA + weightB + weightC === 0) return false;
  if (search.goal === Goal.Any) return true;
  if (search.goal === Goal.Opaque)
    return search.endsAt(child, leaf.meshes().get(lane).partOf(leaf.triangles().get(lane)));
  search.approach(child, distance, ray);
  search.lane = lane;
  search.weights = vec3(weightA, weightB, weightC);
  search.normalX = nx;
  search.normalY = ny;
  search.normalZ = nz;
  return false;
}
