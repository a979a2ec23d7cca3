// The traversal of what moves, which is kept apart so that still scenes pay nothing for it. It walks the tree over the
// moving instances, and the trees of meshes that deform, whose boxes and corners it blends between two keys. The still
// traversal does the rest: the trees of rigid instances, and each blended leaf.
import { broadcast, broadcastX, broadcastY, broadcastZ, isFiniteVector, plus, Vec3 } from '../math/vector';
import { Slice } from '../memory/arrays';
import { borrow, borrowBytes, borrowSlice, mark, release } from '../memory/scratch';
import { Instance } from '../records/instance';
import { blend, InstanceMotion } from '../records/motion';
import { Child, ChildKind, kindOf, LEAF_BYTES, Planes, TreeNode, TriangleLeaf, targetOf } from '../records/tree';
import { world } from '../records/world';
import { blendLeaf, setPose } from '../shapes/motion';
import { QueryKind, RayQuery, renameLeaf } from './query';
import {
  childOf,
  enteredLanes,
  entryOf,
  instanceOf,
  isSearchable,
  STACK_SIZE,
  toPlanes,
  traverse,
  Visit,
  visitAll,
  visitOf,
} from './traverse';
import { TreeRay } from './tree-ray';

/** Where the current time lies among the copies of a tree. */
@unmanaged
class TreeKeys {
  /** From a node or a leaf to its copy for the key before, and from there to that for the key after. */
  offset: usize;
  step: usize;
  share: f32;

  /** With no instance, or one that does not deform, the tree is its own only copy. */
  enter(instance: Instance | null): void {
    const keys = instance ? instance.deformation : null;
    const segment = keys ? keys.current() : 0;
    this.step = keys ? keys.treeBytes : 0;
    this.offset = (segment as usize) * this.step;
    this.share = keys ? keys.progress(segment) : 0;
  }

  /** The distances to the first (0) or second (1) four planes. */
  distancesTo(planes: Planes, half: i32, origin: v128, inverse: v128): v128 {
    const before = changetype<usize>(planes) + this.offset;
    const from = changetype<Slice<v128>>(before).get(half);
    return toPlanes(blend(from, changetype<Slice<v128>>(before + this.step).get(half), this.share), origin, inverse);
  }
}

/** A bit for each box of a node that the ray enters, and perhaps for unused ones. Writes the distances to `entries`. */
function enteredSlots(node: TreeNode, keys: TreeKeys, ray: TreeRay, tMax: f32, entries: Planes): i32 {
  const x = broadcastX(ray.origin);
  const y = broadcastY(ray.origin);
  const z = broadcastZ(ray.origin);
  let entered = 0;
  for (let half = 0; half < 2; half++) {
    const entry = entryOf(
      keys.distancesTo(ray.entryPlanes(node, 0), half, x, broadcastX(ray.inverse)),
      keys.distancesTo(ray.entryPlanes(node, 1), half, y, broadcastY(ray.inverse)),
      keys.distancesTo(ray.entryPlanes(node, 2), half, z, broadcastZ(ray.inverse)),
    );
    changetype<Slice<v128>>(entries).set(half, entry);
    const lanes = enteredLanes(
      entry,
      keys.distancesTo(ray.exitPlanes(node, 0), half, x, broadcastX(ray.inverse)),
      keys.distancesTo(ray.exitPlanes(node, 1), half, y, broadcastY(ray.inverse)),
      keys.distancesTo(ray.exitPlanes(node, 2), half, z, broadcastZ(ray.inverse)),
      broadcast(tMax),
    );
    entered |= i32x4.bitmask(lanes) << (4 * half);
  }
  return entered;
}

/** Puts the children in these slots on the stack, farthest at the bottom, and returns its new count. */
function pushChildren(node: TreeNode, slots: i32, entries: Planes, stack: Slice<Visit>, bottom: i32): i32 {
  let count = bottom;
  for (let left = slots; left !== 0; left &= left - 1) {
    const visit = visitOf(node, entries, ctz(left));
    if (childOf(visit) === 0) continue;
    let place = count++;
    for (; place > bottom && stack.get(place - 1) < visit; place--) stack.set(place, stack.get(place - 1));
    stack.set(place, visit);
  }
  return count;
}

/** Takes the ray into an instance as it stands now. False if it has shrunk to nothing. */
function enterInstance(instance: Instance, worldRay: TreeRay, localRay: TreeRay, pose: Instance): bool {
  setPose(pose, changetype<InstanceMotion>(instance.motion));
  localRay.set(pose.toLocal(worldRay.origin), pose.inverse().vector(worldRay.direction), instance);
  return isFiniteVector(plus(localRay.origin, localRay.direction));
}

/** As `visitAll`, from the world's `movingRoot`. It borrows from the scratch stack. */
function visitMoving(worldRay: TreeRay, kind: QueryKind, query: RayQuery): bool {
  const localRay = borrow<TreeRay>();
  const entries = borrow<Planes>();
  const stillStack = borrowSlice<Visit>(STACK_SIZE);
  const stack = borrowSlice<Visit>(STACK_SIZE);
  const pose = borrow<Instance>();
  const keys = borrow<TreeKeys>();
  const blended = borrowBytes(LEAF_BYTES);
  keys.enter(null);
  let count = 0;
  let child = world.movingRoot;
  let ray = worldRay;
  // So many visits were waiting when the latest instance was entered. Those are in the world's space.
  let worldCount = 0;
  while (true) {
    let still: Child = 0;
    if (kindOf(child) === ChildKind.Node) {
      const node = changetype<TreeNode>(child);
      count = pushChildren(node, enteredSlots(node, keys, ray, query.tMax, entries), entries, stack, count);
    } else if (kindOf(child) === ChildKind.Triangles) {
      blendLeaf(changetype<TriangleLeaf>(blended), targetOf<usize>(child) + keys.offset, keys.step, keys.share);
      still = blended + ChildKind.Triangles;
    } else {
      const instance = instanceOf(child);
      if (enterInstance(instance, worldRay, localRay, pose)) {
        if (instance.deformation) {
          keys.enter(instance);
          ray = localRay;
          worldCount = count;
          child = instance.root;
          continue;
        }
        still = instance.root;
      }
    }

    if (still !== 0) {
      if (visitAll(still, localRay, localRay, kind === QueryKind.Closest, kind, query, entries, stillStack))
        return true;
      if (ray === localRay) renameLeaf(kind, query, still, child);
    }

    let next: Visit;
    do {
      if (count === 0) return false;
      next = stack.get(--count);
    } while (((next >> 32) as u32) > reinterpret<u32>(query.tMax));
    child = childOf(next);
    if (count < worldCount && ray === localRay) {
      keys.enter(null);
      ray = worldRay;
    }
  }
}

/** As `traverse`, for a world in which some shapes move. */
export function traverseMoving(origin: Vec3, direction: Vec3, kind: QueryKind, query: RayQuery): bool {
  if (traverse(origin, direction, kind, query)) return true;
  if (!isSearchable(origin, direction, query)) return false;
  const scratch = mark();
  const worldRay = borrow<TreeRay>();
  worldRay.set(origin, direction, null);
  const ended = visitMoving(worldRay, kind, query);
  release(scratch);
  return ended;
}
