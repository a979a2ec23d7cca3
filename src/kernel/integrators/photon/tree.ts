// A balanced k-d tree of photons (Jensen 1996) with a few in each leaf. A node halves its range of the array, so only
// the planes are stored, in heap order. It holds no addresses, so it can be a batch's `shared`.

import { broadcast, component, maxComponent, maxLanes, minLanes, minus, xOf, yOf } from '../../math/vector';
import { copyRecord, Records, Slice } from '../../memory/arrays';
import { borrow, mark, release } from '../../memory/scratch';
import { SharedJobs } from '../../work/shared-jobs';
import { positionOf } from './grid';
import { Photon } from './record';

@unmanaged
export class SplitPlane {
  position: f32;
  axis: i32;
}

export const enum TreeSize {
  /** It keeps each photon within a cache line. */
  HeaderBytes = 32,
}

/** Its photons follow it, and then its planes. The jobs of a blob's first tree are those of balancing all of them. */
@unmanaged
export class PhotonTree extends SharedJobs {
  /** Particles that were shot to fill it. */
  shot: f64;
  count: i32;
  /** A power of two. As many planes are stored; the root's is number 1. */
  leaves: i32;
  /** From here to the next tree of the blob. */
  bytes: usize;

  photons(): Records<Photon> {
    return changetype<Records<Photon>>(changetype<usize>(this) + (TreeSize.HeaderBytes as usize));
  }

  planes(): Records<SplitPlane> {
    return changetype<Records<SplitPlane>>(this.photons().at(this.count));
  }
}

export function treeAt(blob: usize, index: i32): PhotonTree {
  let tree = blob;
  for (let skipped = 0; skipped < index; skipped++) tree += changetype<PhotonTree>(tree).bytes;
  return changetype<PhotonTree>(tree);
}

function coordinateOf(photon: Photon, axis: i32): f32 {
  return changetype<Slice<f32>>(photon).get(axis);
}

function longestAxis(photons: Records<Photon>, first: i32, end: i32): i32 {
  let low = broadcast(Infinity);
  let high = broadcast(-Infinity);
  for (let index = first; index < end; index++) {
    const position = positionOf(changetype<usize>(photons.at(index)));
    low = minLanes(low, position);
    high = maxLanes(high, position);
  }
  const size = minus(high, low);
  return xOf(size) === maxComponent(size) ? 0 : yOf(size) === maxComponent(size) ? 1 : 2;
}

/** Puts the photon of rank `middle` in its place, with none greater before it and none less after (Hoare 1961). */
function partitionAt(photons: Records<Photon>, first: i32, middle: i32, end: i32, axis: i32): void {
  const start = mark();
  const spare = borrow<Photon>();
  for (let low = first, high = end - 1; low < high; ) {
    const pivot = coordinateOf(photons.at(middle), axis);
    let left = low;
    let right = high;
    while (left <= right) {
      while (coordinateOf(photons.at(left), axis) < pivot) left++;
      while (coordinateOf(photons.at(right), axis) > pivot) right--;
      if (left > right) break;
      copyRecord<Photon>(spare, photons.at(left));
      copyRecord<Photon>(photons.at(left++), photons.at(right));
      copyRecord<Photon>(photons.at(right--), spare);
    }
    if (right < middle) low = left;
    if (left > middle) high = right;
  }
  release(start);
}

/** Each bit of a node's number after the first says which half of its parent's photons it has. */
function splitNode(tree: PhotonTree, node: i32): void {
  let first = 0;
  let end = tree.count;
  for (let bit = 30 - clz<i32>(node); bit >= 0; bit--) {
    if ((node >> bit) & 1) first = (first + end) >> 1;
    else end = (first + end) >> 1;
  }
  const photons = tree.photons();
  const middle = (first + end) >> 1;
  const plane = tree.planes().at(node);
  plane.axis = longestAxis(photons, first, end);
  partitionAt(photons, first, middle, end, plane.axis);
  plane.position = component(positionOf(changetype<usize>(photons.at(middle))), plane.axis);
}

/** Above this level each node is a job. At it, a job is a node with all that is below it. */
const SUBTREE_LEVEL = 6;

/** Splits a node and those of the next `levels` − 1 levels below it, as far as the tree has them. */
function splitSubtree(tree: PhotonTree, root: i32, levels: i32): void {
  for (let level = 0; level < levels && root << level < tree.leaves; level++) {
    for (let node = root << level; node < (root + 1) << level; node++) splitNode(tree, node);
  }
}

/** The jobs down to a level. They go node by node in heap order, and for each node tree by tree. */
function jobsDownTo(level: i32, trees: i32): i32 {
  return trees * ((2 << level) - 1);
}

function helpToBalance(blob: usize, trees: i32): bool {
  const jobs = changetype<SharedJobs>(blob);
  for (let level = 0; level <= SUBTREE_LEVEL; level++) {
    const end = jobsDownTo(level, trees);
    for (let job = jobs.claimBelow(end); job >= 0; job = jobs.claimBelow(end)) {
      splitSubtree(treeAt(blob, job % trees), 1 + job / trees, level < SUBTREE_LEVEL ? 1 : i32.MAX_VALUE);
      jobs.finish();
    }
    if (!jobs.waitFor(end)) return false;
  }
  return true;
}

/** Reorders the photons of a blob's trees and fills in the planes, unless that is done. False if the unit has to stop first. */
export function balanceTrees(blob: usize, trees: i32): bool {
  return changetype<SharedJobs>(blob).haveFinished(jobsDownTo(SUBTREE_LEVEL, trees)) || helpToBalance(blob, trees);
}
