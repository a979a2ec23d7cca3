// The photons of a tree that are nearest to a point.
import { square } from '../../math/scalar';
import { component, lengthSquared, minus, Vec3 } from '../../math/vector';
import { Slice } from '../../memory/arrays';
import { borrow, borrowRecords, borrowSlice } from '../../memory/scratch';
import { positionOf } from './grid';
import { Photon } from './record';
import { PhotonTree } from './tree';

@unmanaged
export class Neighbours {
  center: Vec3;
  /** Of the ball that holds them: to the nearest photon that is left out, or the search's limit. */
  radiusSquared: f32;
  count: i32;
  wanted: i32;
  tree: PhotonTree;
  /**
   * A heap, from entry 1, with the furthest on top. An entry is the bits of a squared distance above a photon's index,
   * so that it orders as a whole number.
   */
  entries: Slice<u64>;

  photonAt(index: i32): Photon {
    return this.tree.photons().at(this.entries.get(index + 1) as i32);
  }

  distanceSquaredAt(index: i32): f32 {
    return reinterpret<f32>((this.entries.get(index + 1) >>> 32) as u32);
  }
}

/** Puts `entry` at `place`, or as far below it as it belongs. */
function siftDown(entries: Slice<u64>, count: i32, place: i32, entry: u64): void {
  let at = place;
  for (let child = 2 * at; child <= count; child = 2 * at) {
    // The entry after the last is 0, so this needs no test and no branch.
    child += select<i32>(1, 0, entries.get(child + 1) > entries.get(child));
    if (entries.get(child) <= entry) break;
    entries.set(at, entries.get(child));
    at = child;
  }
  entries.set(at, entry);
}

/** It collects one more than is wanted: the one that bounds the others. */
function insert(found: Neighbours, index: i32, distanceSquared: f32): void {
  const entries = found.entries;
  const entry = ((reinterpret<u32>(distanceSquared) as u64) << 32) | (index as u64);
  if (found.count > found.wanted) {
    siftDown(entries, found.count, 1, entry);
  } else {
    entries.set(++found.count, entry);
    if (found.count <= found.wanted) return;
    for (let place = found.count >> 1; place >= 1; place--) siftDown(entries, found.count, place, entries.get(place));
  }
  found.radiusSquared = found.distanceSquaredAt(0);
}

/** A node of the tree and its range of photons, which wait on the search's stack. */
@unmanaged
class FarNode {
  node: i32;
  first: i32;
  end: i32;
  /** From the centre to the plane that it lies beyond. */
  distanceSquared: f32;
}

/** A tree has fewer than 2³¹ leaves. */
const MAX_DEPTH = 32;

/** Goes down to the leaf on the centre's side, and then to those of the far sides that are still near enough. */
function search(found: Neighbours): void {
  const tree = found.tree;
  const photons = tree.photons();
  const planes = tree.planes();
  const stack = borrowRecords<FarNode>(MAX_DEPTH);
  let waiting = 0;
  for (let node = 1, first = 0, end = tree.count; ; ) {
    while (node < tree.leaves) {
      const plane = planes.at(node);
      const middle = (first + end) >> 1;
      const offset = component(found.center, plane.axis) - plane.position;
      const isBelow = offset < 0;
      const far = stack.at(waiting++);
      far.node = 2 * node + i32(isBelow);
      far.first = select<i32>(middle, first, isBelow);
      far.end = select<i32>(end, middle, isBelow);
      far.distanceSquared = square(offset);
      node = far.node ^ 1;
      first = select<i32>(first, middle, isBelow);
      end = select<i32>(middle, end, isBelow);
    }
    for (let index = first; index < end; index++) {
      const distanceSquared = lengthSquared(minus(positionOf(changetype<usize>(photons.at(index))), found.center));
      if (distanceSquared < found.radiusSquared) insert(found, index, distanceSquared);
    }
    do {
      if (--waiting < 0) return;
    } while (!(stack.at(waiting).distanceSquared < found.radiusSquared));
    node = stack.at(waiting).node;
    first = stack.at(waiting).first;
    end = stack.at(waiting).end;
  }
}

/** The `wanted` nearest within `limit`, in no order. They are on the scratch stack until the caller releases it. */
export function borrowNeighbours(tree: PhotonTree, center: Vec3, wanted: i32, limit: f32): Neighbours {
  const found = borrow<Neighbours>();
  found.center = center;
  found.radiusSquared = square(limit);
  found.count = 0;
  found.wanted = wanted;
  found.tree = tree;
  found.entries = borrowSlice<u64>(wanted + 3);
  found.entries.set(wanted + 2, 0);
  search(found);
  if (found.count > wanted) found.entries.set(1, found.entries.get(found.count--));
  return found;
}
