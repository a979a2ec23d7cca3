// The one traversal of the tree. It is a single function because a call would spill every vector register; its small
// helpers are inlined.
import { greater, lesser, minus, over, splat, splatX, splatY, splatZ, times, Vec3 } from '../math/vector';
import { Slice } from '../memory/arrays';
import { borrow, borrowSlice, mark, release } from '../memory/scratch';
import { Quadric, quadricDistance } from '../shapes/quadric';
import { Goal, Search, TreeRay } from './search';
import { MOST_DEPTH } from './split';
import { Child, ChildKind, faceOffset, Instance, kindOf, NODE_WIDTH, TreeNode, TriangleLeaf, targetOf } from './tree';
import { edgeFunction, meetTriangle, piercedLanes, sheared } from './triangles';

/** A tree of triangles may hang in a tree of objects, and each level leaves all but one child waiting. */
const MOST_WAITING = 2 * MOST_DEPTH * NODE_WIDTH;
/** Stands in for a component of 0, whose reciprocal would give 0·∞ in the plane of a face. */
const LEAST_COMPONENT: f32 = 1e-20;
/** Widens each box by more than the slab test and the triangle test can round (after Ize 2013). */
const SLACK: f32 = 1.000001;

/** A child that waits its turn: the distance to its box above its address, so that visits order as integers. */
type Visit = u64;

function visitOf(node: TreeNode, entries: Slice<u32>, slot: i32): Visit {
  return ((entries.get(slot) as u64) << 32) | (node.children().get(slot) as u64);
}

function nearer(a: Visit, b: Visit): Visit {
  return select<Visit>(a, b, a < b);
}

function farther(a: Visit, b: Visit): Visit {
  return select<Visit>(b, a, a < b);
}

function toPlanes(planes: v128, origin: v128, inverse: v128): v128 {
  return times(minus(planes, origin), inverse);
}

function entryOf(x: v128, y: v128, z: v128): v128 {
  // As integers, so that −0 becomes 0.
  return i32x4.max_s(greater(x, y), i32x4.max_s(z, splat(0)));
}

function enteredLanes(entry: v128, exitX: v128, exitY: v128, exitZ: v128, reach: v128): i32 {
  return i32x4.bitmask(f32x4.le(entry, times(lesser(lesser(exitX, exitY), lesser(exitZ, reach)), splat(SLACK))));
}

function dominantAxis(direction: Vec3): i32 {
  const size = f32x4.abs(direction);
  const largest = greater(greater(splatX(size), splatY(size)), splatZ(size));
  return ctz(i32x4.bitmask(f32x4.eq(size, largest)) | 0b100);
}

function splatOf(ray: TreeRay, field: usize, axis: i32): v128 {
  return v128.load32_splat(changetype<usize>(ray) + field + ((axis as usize) << alignof<f32>()));
}

function meetQuadric(child: Child, ray: TreeRay, search: Search): bool {
  const quadric = targetOf<Quadric>(child);
  const distance = quadricDistance(quadric, ray.origin, ray.direction);
  if (!(distance < search.distance)) return false;
  if (search.goal !== Goal.Closest) return search.endsAt(child, quadric.part);
  search.approach(child, distance, ray);
  return false;
}

function meetInstance(instance: Instance, ray: TreeRay, search: Search): bool {
  return walk(instance.root, instance.toLocal(ray.origin), instance.inverse().vector(ray.direction), instance, search);
}

/** Offers the search what the ray meets below `root`, near things first. True if the search ended early. */
export function walk(root: Child, origin: Vec3, direction: Vec3, instance: Instance | null, search: Search): bool {
  const scratch = mark();
  const ray = borrow<TreeRay>();
  const entries = borrowSlice<u32>(NODE_WIDTH);
  const waiting = borrowSlice<Visit>(MOST_WAITING);

  const signs = v128.and(direction, splat(-0.0));
  const inverse = over(splat(1), v128.or(greater(f32x4.abs(direction), splat(LEAST_COMPONENT)), signs));
  const backwards = i32x4.bitmask(direction);
  const nearX = faceOffset(0, backwards & 1);
  const nearY = faceOffset(1, (backwards >> 1) & 1);
  const nearZ = faceOffset(2, (backwards >> 2) & 1);
  const opposite = faceOffset(0, 1);
  const originX = splatX(origin);
  const originY = splatY(origin);
  const originZ = splatZ(origin);
  const inverseX = splatX(inverse);
  const inverseY = splatY(inverse);
  const inverseZ = splatZ(inverse);

  const depthAxis = dominantAxis(direction);
  const firstAxis = select<i32>(1, 0, depthAxis === 0);
  const secondAxis = select<i32>(1, 2, depthAxis === 2);
  ray.origin = origin;
  ray.direction = direction;
  ray.slope = over(direction, splatOf(ray, offsetof<TreeRay>('direction'), depthAxis));
  ray.instance = instance;

  let reach = splat(search.distance as f32);
  let count = 0;
  let child = root;
  let ended: bool = false;
  while (true) {
    if (kindOf(child) === ChildKind.Node) {
      const node = changetype<TreeNode>(child);
      const inX = node.planes(nearX);
      const inY = node.planes(nearY);
      const inZ = node.planes(nearZ);
      const outX = node.planes(nearX ^ opposite);
      const outY = node.planes(nearY ^ opposite);
      const outZ = node.planes(nearZ ^ opposite);
      const first = entryOf(
        toPlanes(inX.first, originX, inverseX),
        toPlanes(inY.first, originY, inverseY),
        toPlanes(inZ.first, originZ, inverseZ),
      );
      let entered = enteredLanes(
        first,
        toPlanes(outX.first, originX, inverseX),
        toPlanes(outY.first, originY, inverseY),
        toPlanes(outZ.first, originZ, inverseZ),
        reach,
      );
      const second = entryOf(
        toPlanes(inX.second, originX, inverseX),
        toPlanes(inY.second, originY, inverseY),
        toPlanes(inZ.second, originZ, inverseZ),
      );
      entered |=
        enteredLanes(
          second,
          toPlanes(outX.second, originX, inverseX),
          toPlanes(outY.second, originY, inverseY),
          toPlanes(outZ.second, originZ, inverseZ),
          reach,
        ) << 4;
      if (entered !== 0) {
        const slot = ctz(entered);
        entered &= entered - 1;
        if (entered === 0) {
          child = node.children().get(slot);
          continue;
        }
        v128.store(changetype<usize>(entries), first);
        v128.store(changetype<usize>(entries.from(4)), second);
        // The nearest goes next and the others wait, farthest at the bottom. Each is sorted in without a branch.
        let nearest = visitOf(node, entries, slot);
        const bottom = count;
        do {
          let visit = visitOf(node, entries, ctz(entered));
          for (let place = bottom; place < count; place++) {
            const other = waiting.get(place);
            waiting.set(place, farther(other, visit));
            visit = nearer(other, visit);
          }
          waiting.set(count++, farther(nearest, visit));
          nearest = nearer(nearest, visit);
          entered &= entered - 1;
        } while (entered !== 0);
        child = nearest as Child;
        continue;
      }
    } else if (kindOf(child) === ChildKind.Triangles) {
      const leaf = targetOf<TriangleLeaf>(child);
      const depths = leaf.along(depthAxis);
      const fromDepth = splatOf(ray, offsetof<TreeRay>('origin'), depthAxis);
      const depthA = minus(depths.a, fromDepth);
      const depthB = minus(depths.b, fromDepth);
      const depthC = minus(depths.c, fromDepth);
      const xs = leaf.along(firstAxis);
      const fromX = splatOf(ray, offsetof<TreeRay>('origin'), firstAxis);
      const slopeX = splatOf(ray, offsetof<TreeRay>('slope'), firstAxis);
      const ax = sheared(xs.a, fromX, slopeX, depthA);
      const bx = sheared(xs.b, fromX, slopeX, depthB);
      const cx = sheared(xs.c, fromX, slopeX, depthC);
      const ys = leaf.along(secondAxis);
      const fromY = splatOf(ray, offsetof<TreeRay>('origin'), secondAxis);
      const slopeY = splatOf(ray, offsetof<TreeRay>('slope'), secondAxis);
      const ay = sheared(ys.a, fromY, slopeY, depthA);
      const by = sheared(ys.b, fromY, slopeY, depthB);
      const cy = sheared(ys.c, fromY, slopeY, depthC);
      const weightsA = edgeFunction(bx, by, cx, cy);
      const weightsB = edgeFunction(cx, cy, ax, ay);
      const weightsC = edgeFunction(ax, ay, bx, by);
      let pierced = piercedLanes(weightsA, weightsB, weightsC);
      if (pierced !== 0) {
        ray.weightsA = weightsA;
        ray.weightsB = weightsB;
        ray.weightsC = weightsC;
        do {
          ended = meetTriangle(child, ctz(pierced), ray, search);
          pierced &= pierced - 1;
        } while (pierced !== 0 && !ended);
        if (ended) break;
        reach = splat(search.distance as f32);
      }
    } else {
      if (kindOf(child) === ChildKind.Quadric) ended = meetQuadric(child, ray, search);
      else ended = meetInstance(targetOf<Instance>(child), ray, search);
      if (ended) break;
      reach = splat(search.distance as f32);
    }

    // Boxes that lie behind the best hit so far need no visit.
    const limit = ((i32x4.extract_lane(times(reach, splat(SLACK)), 0) as u64) + 1) << 32;
    while (count > 0 && waiting.get(count - 1) >= limit) count--;
    if (count === 0) break;
    child = waiting.get(--count) as Child;
  }
  release(scratch);
  return ended;
}
