// The traversal of a tree that does not change with time.

import { broadcast, isFiniteVector, minus, plus, times, Vec3 } from '../math/vector';
import { Slice } from '../memory/arrays';
import { borrow, borrowSlice, mark, release } from '../memory/scratch';
import { Instance } from '../records/instance';
import { Quadric } from '../records/quadric';
import {
  Child,
  ChildKind,
  kindOf,
  LEAF_BYTES,
  NODE_BYTES,
  NODE_WIDTH,
  Planes,
  TreeNode,
  targetOf,
} from '../records/tree';
import { world } from '../records/world';
import { quadricDistance } from '../shapes/quadric';
import { MAX_DEPTH } from './build';
import { ClosestQuery, entryFor, QueryKind, RayQuery } from './query';
import { TreeRay } from './tree-ray';
import { intersectLeaf } from './triangles';

/**
 * A tree of triangles may hang in a tree of objects, and an instance holds two more such trees. Each level leaves all
 * but one child waiting.
 */
export const STACK_SIZE = 4 * MAX_DEPTH * NODE_WIDTH;

/** Lengthens the way through each box by more than the slab test can round (after Ize 2013), in units of the last place. */
const SLACK_ULPS = 16;

const CACHE_LINE = 64;

/**
 * A child that waits its turn: the distance to its box above the address of its slot, so that visits order as integers.
 * Equal distances go by slot, and so the picture does not depend on where in memory the children lie.
 */
export type Visit = u64;

export function visitOf(node: TreeNode, entries: Planes, slot: i32): Visit {
  return (
    ((changetype<Slice<u32>>(entries).get(slot) as u64) << 32) | (changetype<usize>(node.children().from(slot)) as u64)
  );
}

/** Where the order does not matter, one visit stands for several children: a bit for each, above the node's address. */
function visitOfSlots(node: TreeNode, slots: i32): Visit {
  return ((slots as u64) << 32) | (changetype<usize>(node) as u64);
}

export function childOf(visit: Visit): Child {
  return load<Child>(visit as usize);
}

export function instanceOf(child: Child): Instance {
  return world.instances.at((child >> 2) as i32);
}

/** WebAssembly has no prefetch, but a read that nothing waits for does the same: the child arrives before its turn. */
function touched(visit: Visit): Visit {
  const child = childOf(visit);
  const address = select<usize>(changetype<usize>(instanceOf(child)), child, kindOf(child) === ChildKind.Instance);
  load<u8>(address);
  load<u8>(address, CACHE_LINE);
  load<u8>(address, 2 * CACHE_LINE);
  return visit;
}

/** The end of a node or a leaf is read only after its test, and would then be a second miss of the cache. */
function touchEnd(address: usize, bytes: usize): void {
  load<u8>(address + bytes - 1);
}

function nearer(a: Visit, b: Visit): Visit {
  return select<Visit>(a, b, a < b);
}

function farther(a: Visit, b: Visit): Visit {
  return select<Visit>(b, a, a < b);
}

export function toPlanes(planes: v128, origin: v128, inverse: v128): v128 {
  return times(minus(planes, origin), inverse);
}

/** Distances are compared as integers, which is quicker. That misorders only negative ones, and those never decide. */
export function entryOf(x: v128, y: v128, z: v128): v128 {
  return i32x4.max_s(i32x4.max_s(x, broadcast(0)), i32x4.max_s(y, z));
}

export function enteredLanes(entry: v128, exitX: v128, exitY: v128, exitZ: v128, tMax: v128): v128 {
  const exit = i32x4.min_s(i32x4.min_s(exitX, tMax), i32x4.min_s(exitY, exitZ));
  return i32x4.gt_s(exit, i32x4.sub(entry, i32x4.splat(SLACK_ULPS)));
}

function intersectQuadric(child: Child, ray: TreeRay, kind: QueryKind, query: RayQuery): bool {
  const quadric = targetOf<Quadric>(child);
  const distance = quadricDistance(quadric, ray.origin, ray.direction);
  if (!(distance < query.limit)) return false;
  if (kind === QueryKind.Any) return true;
  if (kind === QueryKind.Opaque) return query.endsAt(child, quadric.part);
  if (kind === QueryKind.Closest) {
    if (changetype<ClosestQuery>(query).advancesTo(distance)) query.recordHit(child, distance, ray);
  } else {
    const hit = entryFor(kind, query, quadric.part, ray, distance);
    if (hit) hit.recordHit(child, distance, ray);
  }
  return false;
}

export function isSearchable(origin: Vec3, direction: Vec3, query: RayQuery): bool {
  return query.tMax > 0 && isFiniteVector(plus(origin, direction));
}

/** Offers the query what a finite ray meets of the shapes that stand still. True if the query ended early. */
export function traverse(origin: Vec3, direction: Vec3, kind: QueryKind, query: RayQuery): bool {
  if (kind === QueryKind.Closest) return traverseNearestFirst(origin, direction, query);
  return traverseUnordered(origin, direction, kind, query);
}

// Each of these two gets its own copy of the loop, without the other's branches.
function traverseNearestFirst(origin: Vec3, direction: Vec3, query: RayQuery): bool {
  return visitWorld(origin, direction, true, QueryKind.Closest, query);
}

function traverseUnordered(origin: Vec3, direction: Vec3, kind: QueryKind, query: RayQuery): bool {
  return visitWorld(origin, direction, false, kind, query);
}

function visitWorld(origin: Vec3, direction: Vec3, isOrdered: bool, kind: QueryKind, query: RayQuery): bool {
  if (world.root === 0 || !isSearchable(origin, direction, query)) return false;
  const scratch = mark();
  const worldRay = borrow<TreeRay>();
  const localRay = borrow<TreeRay>();
  const entries = borrow<Planes>();
  const stack = borrowSlice<Visit>(STACK_SIZE);
  worldRay.set(origin, direction, null);
  const ended = visitAll(world.root, worldRay, localRay, isOrdered, kind, query, entries, stack);
  release(scratch);
  return ended;
}

/** `entries` is room for the distances to one node's boxes. A node's work stays in this loop, as a call costs as much. */
export function visitAll(
  root: Child,
  worldRay: TreeRay,
  localRay: TreeRay,
  isOrdered: bool,
  kind: QueryKind,
  query: RayQuery,
  entries: Planes,
  stack: Slice<Visit>,
): bool {
  let count = 0;
  let child = root;
  let ray = worldRay;
  // So many visits were waiting when the latest instance was entered. Those are in the world's space.
  let worldCount = 0;
  while (true) {
    if (kindOf(child) === ChildKind.Node) {
      const node = changetype<TreeNode>(child);
      touchEnd(child, NODE_BYTES);
      const originX = ray.originLanes(0);
      const inverseX = ray.inverseLanes(0);
      const inX = ray.entryPlanes(node, 0);
      const outX = ray.exitPlanes(node, 0);
      const originY = ray.originLanes(1);
      const inverseY = ray.inverseLanes(1);
      const inY = ray.entryPlanes(node, 1);
      const outY = ray.exitPlanes(node, 1);
      const originZ = ray.originLanes(2);
      const inverseZ = ray.inverseLanes(2);
      const inZ = ray.entryPlanes(node, 2);
      const outZ = ray.exitPlanes(node, 2);
      const tMax = broadcast(query.tMax);
      const first = entryOf(
        toPlanes(inX.first, originX, inverseX),
        toPlanes(inY.first, originY, inverseY),
        toPlanes(inZ.first, originZ, inverseZ),
      );
      const firstEntered = enteredLanes(
        first,
        toPlanes(outX.first, originX, inverseX),
        toPlanes(outY.first, originY, inverseY),
        toPlanes(outZ.first, originZ, inverseZ),
        tMax,
      );
      // A store that needs both makes V8 finish this half before it loads the other, so that it spills no vector.
      entries.first = v128.and(first, firstEntered);
      const second = entryOf(
        toPlanes(inX.second, originX, inverseX),
        toPlanes(inY.second, originY, inverseY),
        toPlanes(inZ.second, originZ, inverseZ),
      );
      entries.second = second;
      const secondEntered = enteredLanes(
        second,
        toPlanes(outX.second, originX, inverseX),
        toPlanes(outY.second, originY, inverseY),
        toPlanes(outZ.second, originZ, inverseZ),
        tMax,
      );
      let entered = i32x4.bitmask(firstEntered) | (i32x4.bitmask(secondEntered) << 4);
      if (entered !== 0) {
        const slot = ctz(entered);
        entered &= entered - 1;
        if (!isOrdered) {
          // The visit is written even if it is empty, since a branch on that would often be mispredicted.
          stack.set(count, visitOfSlots(node, entered));
          count += i32(entered !== 0);
          child = node.children().get(slot);
          continue;
        }
        if (entered === 0) {
          child = node.children().get(slot);
          continue;
        }
        // The nearest goes next and the others wait, farthest at the bottom. Each is sorted in without a branch.
        const one = touched(visitOf(node, entries, slot));
        const another = touched(visitOf(node, entries, ctz(entered)));
        const bottom = count;
        let nearest = nearer(one, another);
        stack.set(count++, farther(one, another));
        for (entered &= entered - 1; entered !== 0; entered &= entered - 1) {
          let visit = touched(visitOf(node, entries, ctz(entered)));
          for (let place = bottom; place < count; place++) {
            const other = stack.get(place);
            stack.set(place, farther(other, visit));
            visit = nearer(other, visit);
          }
          stack.set(count++, farther(nearest, visit));
          nearest = nearer(nearest, visit);
        }
        child = childOf(nearest);
        continue;
      }
    } else if (kindOf(child) === ChildKind.Triangles) {
      if (isOrdered) touchEnd(targetOf<usize>(child), LEAF_BYTES);
      if (intersectLeaf(child, ray, kind, query)) return true;
    } else if (kindOf(child) === ChildKind.Quadric) {
      if (intersectQuadric(child, ray, kind, query)) return true;
    } else {
      const instance = instanceOf(child);
      localRay.set(instance.toLocal(worldRay.origin), instance.inverse().vector(worldRay.direction), instance);
      ray = localRay;
      worldCount = count;
      child = instance.root;
      continue;
    }

    let next: Visit;
    // Boxes that lie behind the best hit so far need no visit.
    do {
      if (count === 0) return false;
      next = stack.get(--count);
    } while (isOrdered && ((next >> 32) as u32) > reinterpret<u32>(query.tMax));
    if (count < worldCount) ray = worldRay;
    if (isOrdered) {
      child = childOf(next);
    } else {
      const slots = (next >> 32) as i32;
      const rest = slots & (slots - 1);
      const node = changetype<TreeNode>(next as usize);
      child = node.children().get(ctz(slots));
      stack.set(count, visitOfSlots(node, rest));
      count += i32(rest !== 0);
    }
  }
}
