// Which binary nodes become wide nodes: those that give the least summed area, and so the fewest expected
// visits. Found by dynamic programming (Ylitie, Karras and Laine 2017).
import { min } from '../math/scalar';
import { Slice } from '../memory/arrays';
import { borrowSlice, mark, release } from '../memory/scratch';
import { NODE_WIDTH } from '../records/tree';
import { BinaryNode, Branch, MAX_DEPTH, Section, TreeBuild } from './build';

function costIn(build: TreeBuild, branch: Branch, slots: i32): f32 {
  return branch < 0
    ? 0
    : build.binaryNodes
        .at(branch)
        .costs()
        .get(slots - 1);
}

function sharedCost(build: TreeBuild, binary: BinaryNode, slots: i32, leftSlots: i32): f32 {
  return costIn(build, binary.left, leftSlots) + costIn(build, binary.right, slots - leftSlots);
}

/** How many of two or more slots the left side should get. */
function leftShare(build: TreeBuild, binary: BinaryNode, slots: i32): i32 {
  if (binary.left < 0) return 1;
  if (binary.right < 0) return slots - 1;
  let best = 1;
  let bestCost: f32 = Infinity;
  for (let share = 1; share < slots; share++) {
    const cost = sharedCost(build, binary, slots, share);
    best = select<i32>(share, best, cost < bestCost);
    bestCost = min(bestCost, cost);
  }
  return best;
}

/** Fills in the costs of a binary node whose two sides have theirs. Until then, its first cost is the area of its box. */
export function computeCosts(build: TreeBuild, binary: BinaryNode): void {
  const costs = binary.costs();
  const asNode = costs.get(0) + sharedCost(build, binary, NODE_WIDTH, leftShare(build, binary, NODE_WIDTH));
  costs.set(0, asNode);
  for (let slots = 2; slots <= NODE_WIDTH; slots++) {
    costs.set(slots - 1, min(asNode, sharedCost(build, binary, slots, leftShare(build, binary, slots))));
  }
}

/** Lists the children of the wide node at a binary node, and returns how many there are. */
export function gatherChildren(build: TreeBuild, root: Branch, into: Slice<Branch>): i32 {
  const scratch = mark();
  // A stack of the branches that are still to be listed, with the slots that each may fill.
  const branches = borrowSlice<Branch>(NODE_WIDTH);
  const budgets = borrowSlice<i32>(NODE_WIDTH);
  branches.set(0, root);
  budgets.set(0, NODE_WIDTH);
  let count = 0;
  for (let top = 0; top >= 0; ) {
    const branch = branches.get(top);
    const slots = budgets.get(top);
    const binary = build.binaryNodes.at(branch);
    const share = branch >= 0 && slots > 1 ? leftShare(build, binary, slots) : 0;
    if (share > 0 && (slots === NODE_WIDTH || sharedCost(build, binary, slots, share) <= costIn(build, branch, 1))) {
      branches.set(top, binary.right);
      budgets.set(top++, slots - share);
      branches.set(top, binary.left);
      budgets.set(top, share);
    } else {
      into.set(count++, branch);
      top--;
    }
  }
  release(scratch);
  return count;
}

/** Counts the section's nodes and leaves. Where it reaches a small binary node and `divides`, a new section starts. */
export function measureSection(build: TreeBuild, section: Section, divides: bool): void {
  const scratch = mark();
  const waiting = borrowSlice<Branch>((MAX_DEPTH + 1) * NODE_WIDTH);
  waiting.set(0, section.top);
  let nodes = 0;
  let leaves = 0;
  for (let count = 1; count > 0; ) {
    const branch = waiting.get(--count);
    if (branch < 0) {
      leaves++;
    } else if (divides && branch !== section.top && build.binaryNodes.at(branch).size <= build.taskSize) {
      const below = build.sections.at(build.sectionCount++);
      below.top = branch;
      build.binaryNodes.at(branch).section = below;
    } else {
      nodes++;
      count += gatherChildren(build, branch, waiting.from(count));
    }
  }
  section.nodeCount = nodes;
  section.leafCount = build.ofTriangles ? leaves : 0;
  release(scratch);
}
