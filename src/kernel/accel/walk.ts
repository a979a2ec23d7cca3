// The one traversal of the tree.
import { greater, lesser, minus, splat, splatX, splatY, splatZ, times, Vec3 } from '../math/vector';
import { Slice } from '../memory/arrays';
import { borrow, borrowSlice, mark, release } from '../memory/scratch';
import { Quadric, quadricDistance } from '../shapes/quadric';
import { Goal, Search } from './search';
import { MOST_DEPTH } from './split';
import { Child, ChildKind, Instance, kindOf, NODE_WIDTH, Planes, TreeNode, targetOf } from './tree';
import { TreeRay } from './tree-ray';
import { meetLeaf } from './triangles';

/** A tree of triangles may hang in a tree of objects, and each level leaves all but one child waiting. */
const MOST_WAITING = 2 * MOST_DEPTH * NODE_WIDTH;

/** A child that waits its turn: the distance to its box above its address, so that visits order as integers. */
type Visit = u64;

function visitOf(node: TreeNode, entries: Planes, slot: i32): Visit {
  return ((changetype<Slice<u32>>(entries).get(slot) as u64) << 32) | (node.children().get(slot) as u64);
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

/** The distances at which the ray is inside all three faces of four boxes. */
function entryOf(x: v128, y: v128, z: v128, origin: Vec3, inverse: Vec3): v128 {
  const xy = greater(toPlanes(x, splatX(origin), splatX(inverse)), toPlanes(y, splatY(origin), splatY(inverse)));
  // As integers, so that −0 becomes 0.
  return i32x4.max_s(xy, i32x4.max_s(toPlanes(z, splatZ(origin), splatZ(inverse)), splat(0)));
}

function exitOf(x: v128, y: v128, z: v128, origin: Vec3, inverse: Vec3): v128 {
  const xy = lesser(toPlanes(x, splatX(origin), splatX(inverse)), toPlanes(y, splatY(origin), splatY(inverse)));
  return lesser(xy, toPlanes(z, splatZ(origin), splatZ(inverse)));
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
  const entries = borrow<Planes>();
  const waiting = borrowSlice<Visit>(MOST_WAITING);
  ray.aim(origin, direction);
  ray.instance = instance;
  const ended = visitAll(root, ray, search, entries, waiting);
  release(scratch);
  return ended;
}

/** `entries` is room for the distances to one node's boxes. The work at a node stays in this loop, as a call would cost as much. */
function visitAll(root: Child, ray: TreeRay, search: Search, entries: Planes, waiting: Slice<Visit>): bool {
  let count = 0;
  let child = root;
  while (true) {
    if (kindOf(child) === ChildKind.Node) {
      const node = changetype<TreeNode>(child);
      const inX = ray.entryPlanes(node, 0);
      const inY = ray.entryPlanes(node, 1);
      const inZ = ray.entryPlanes(node, 2);
      const outX = ray.exitPlanes(node, 0);
      const outY = ray.exitPlanes(node, 1);
      const outZ = ray.exitPlanes(node, 2);
      const origin = ray.origin;
      const inverse = ray.inverse;
      const slackInverse = ray.slackInverse;
      const reach = splat(search.reach);
      const firstIn = entryOf(inX.first, inY.first, inZ.first, origin, inverse);
      const secondIn = entryOf(inX.second, inY.second, inZ.second, origin, inverse);
      const firstOut = lesser(exitOf(outX.first, outY.first, outZ.first, origin, slackInverse), reach);
      const secondOut = lesser(exitOf(outX.second, outY.second, outZ.second, origin, slackInverse), reach);
      entries.first = firstIn;
      entries.second = secondIn;
      let entered = i32x4.bitmask(f32x4.le(firstIn, firstOut)) | (i32x4.bitmask(f32x4.le(secondIn, secondOut)) << 4);
      if (entered !== 0) {
        const slot = ctz(entered);
        entered &= entered - 1;
        if (entered === 0) {
          child = node.children().get(slot);
          continue;
        }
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
      if (meetLeaf(child, ray, search)) return true;
    } else if (kindOf(child) === ChildKind.Quadric) {
      if (meetQuadric(child, ray, search)) return true;
    } else if (meetInstance(targetOf<Instance>(child), ray, search)) return true;

    // Boxes that lie behind the best hit so far need no visit.
    let next: Visit;
    do {
      if (count === 0) return false;
      next = waiting.get(--count);
    } while (((next >> 32) as u32) > reinterpret<u32>(search.reach));
    child = next as Child;
  }
}
