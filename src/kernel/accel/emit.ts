// Writes a section of the finished tree, depth first, so that what a ray visits in turn lies close together.
import { broadcast, component, Vec3 } from '../math/vector';
import { copyRecord, Slice } from '../memory/arrays';
import { borrow, borrowRecords, borrowSlice, mark, release } from '../memory/scratch';
import { TriangleMesh } from '../records/mesh';
import {
  Child,
  ChildKind,
  faceOffset,
  LEAF_BYTES,
  LEAF_WIDTH,
  NODE_BYTES,
  NODE_WIDTH,
  TreeNode,
  TriangleLeaf,
} from '../records/tree';
import { Bounds, Branch, leafCount, leafStart, MAX_DEPTH, Section, TreeBuild } from './build';
import { gatherChildren } from './collapse';

function setCorner(leaf: TriangleLeaf, lane: i32, corner: i32, position: Vec3): void {
  for (let axis = 0; axis < 3; axis++) leaf.along(axis).of(corner).set(lane, component(position, axis));
}

function emitTriangles(build: TreeBuild, section: Section, branch: Branch, bounds: Bounds): Child {
  const leaf = changetype<TriangleLeaf>(section.leafCursor);
  section.leafCursor += LEAF_BYTES;
  for (let lane = 0; lane < LEAF_WIDTH; lane++) {
    if (lane >= leafCount(branch)) {
      for (let corner = 0; corner < 3; corner++) setCorner(leaf, lane, corner, broadcast(NaN));
      continue;
    }
    const reference = build.references.at(leafStart(branch) + lane);
    const mesh = changetype<TriangleMesh>(reference.owner());
    leaf.meshes().set(lane, mesh);
    leaf.triangles().set(lane, reference.number());
    for (let corner = 0; corner < 3; corner++) {
      setCorner(leaf, lane, corner, mesh.atCorner(mesh.positions, 3, reference.number(), corner));
    }
    bounds.include(reference.min(), reference.max());
  }
  return changetype<usize>(leaf) + ChildKind.Triangles;
}

export function setBox(node: TreeNode, slot: i32, box: Bounds): void {
  for (let axis = 0; axis < 3; axis++) {
    node.planes(faceOffset(axis, 0)).lanes().set(slot, component(box.min, axis));
    node.planes(faceOffset(axis, 1)).lanes().set(slot, component(box.max, axis));
  }
}

function emitLeaf(build: TreeBuild, section: Section, branch: Branch, bounds: Bounds): Child {
  if (build.ofTriangles) return emitTriangles(build, section, branch, bounds);
  const reference = build.references.at(leafStart(branch));
  bounds.include(reference.min(), reference.max());
  return reference.owner();
}

/** A node whose children are being written. As `Bounds`, it is the box around those that are done. */
@unmanaged
class OpenNode extends Bounds {
  node: TreeNode;
  branches: Slice<Branch>;
  count: i32;
  /** Of the next child. */
  slot: i32;

  open(build: TreeBuild, section: Section, binary: Branch, branches: Slice<Branch>): void {
    this.clear();
    this.node = changetype<TreeNode>(section.nodeCursor);
    section.nodeCursor += NODE_BYTES;
    this.branches = branches;
    this.count = gatherChildren(build, binary, branches);
    this.slot = 0;
  }

  add(child: Child, box: Bounds): void {
    this.node.children().set(this.slot, child);
    setBox(this.node, this.slot++, box);
    this.include(box.min, box.max);
  }
}

/** Writes the section at its cursors, and sets its box and its root. The sections below it must have been written. */
export function emit(build: TreeBuild, section: Section): void {
  section.clear();
  if (section.top < 0) {
    section.root = emitLeaf(build, section, section.top, section);
    return;
  }
  const scratch = mark();
  const stack = borrowRecords<OpenNode>(MAX_DEPTH + 1);
  const box = borrow<Bounds>();
  // The cursors of sections that other threads write may lie in the same cache line.
  const cursors = borrow<Section>();
  copyRecord<Section>(cursors, section);
  const root = stack.at(0);
  root.open(build, cursors, section.top, borrowSlice<Branch>((MAX_DEPTH + 1) * NODE_WIDTH));
  for (let depth = 0; root.slot < NODE_WIDTH; ) {
    const top = stack.at(depth);
    box.clear();
    if (top.slot === NODE_WIDTH) stack.at(--depth).add(changetype<Child>(top.node), top);
    else if (top.slot >= top.count) top.add(0, box);
    else {
      const branch = top.branches.get(top.slot);
      if (branch < 0) {
        top.add(emitLeaf(build, cursors, branch, box), box);
        continue;
      }
      const below = build.binaryNodes.at(branch).section;
      if (below) top.add(below.root, below);
      else stack.at(++depth).open(build, cursors, branch, top.branches.from(NODE_WIDTH));
    }
  }
  section.include(root.min, root.max);
  section.root = changetype<Child>(root.node);
  release(scratch);
}
