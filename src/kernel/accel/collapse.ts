// Which forks of the binary tree become wide nodes: those that give the least summed area, and so the fewest expected
// visits. Found by dynamic programming (Ylitie, Karras and Laine 2017).
import { min } from '../math/scalar';
import { Slice } from '../memory/arrays';
import { borrowSlice, mark, release } from '../memory/scratch';
import { NODE_WIDTH } from '../records/tree';
import { Branch, Fork, TreeBuild } from './build';

function costIn(build: TreeBuild, branch: Branch, slots: i32): f32 {
  return branch < 0
    ? 0
    : build.forks
        .at(branch)
        .costs()
        .get(slots - 1);
}

function sharedCost(build: TreeBuild, fork: Fork, slots: i32, leftSlots: i32): f32 {
  return costIn(build, fork.left, leftSlots) + costIn(build, fork.right, slots - leftSlots);
}

/** How many of two or more slots the left side should get. */
function leftShare(build: TreeBuild, fork: Fork, slots: i32): i32 {
  if (fork.left < 0) return 1;
  if (fork.right < 0) return slots - 1;
  let best = 1;
  let bestCost: f32 = Infinity;
  for (let share = 1; share < slots; share++) {
    const cost = sharedCost(build, fork, slots, share);
    best = select<i32>(share, best, cost < bestCost);
    bestCost = min(bestCost, cost);
  }
  return best;
}

/** Fills in the costs of a fork whose two sides have theirs. */
export function priceFork(build: TreeBuild, fork: Fork, area: f32): void {
  const costs = fork.costs();
  const asNode = area + sharedCost(build, fork, NODE_WIDTH, leftShare(build, fork, NODE_WIDTH));
  costs.set(0, asNode);
  for (let slots = 2; slots <= NODE_WIDTH; slots++) {
    costs.set(slots - 1, min(asNode, sharedCost(build, fork, slots, leftShare(build, fork, slots))));
  }
}

function gather(build: TreeBuild, branch: Branch, slots: i32, into: Slice<Branch>): i32 {
  if (branch >= 0 && slots > 1) {
    const fork = build.forks.at(branch);
    const share = leftShare(build, fork, slots);
    if (slots === NODE_WIDTH || sharedCost(build, fork, slots, share) <= costIn(build, branch, 1)) {
      const count = gather(build, fork.left, share, into);
      return count + gather(build, fork.right, slots - share, into.from(count));
    }
  }
  into.set(0, branch);
  return 1;
}

/** Lists the children of the wide node at a fork, and returns how many there are. */
export function gatherChildren(build: TreeBuild, fork: Branch, into: Slice<Branch>): i32 {
  return gather(build, fork, NODE_WIDTH, into);
}

export function countNodes(build: TreeBuild, branch: Branch): i32 {
  if (branch < 0) return 0;
  const scratch = mark();
  const children = borrowSlice<Branch>(NODE_WIDTH);
  let nodes = 1;
  for (let slot = gatherChildren(build, branch, children) - 1; slot >= 0; slot--) {
    nodes += countNodes(build, children.get(slot));
  }
  release(scratch);
  return nodes;
}
