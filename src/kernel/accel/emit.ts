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

/** Transposes the first corners of four triangles into a leaf, then the second ones and the third. */
export function setCorners(leaf: TriangleLeaf, corners: Slice<Vec3>): void {
  for (let corner = 0; corner < 3; corner++) {
    const points = corners.from(LEAF_WIDTH * corner);
    const low01 = v128.shuffle<f32>(points.get(0), points.get(1), 0, 4, 1, 5);
    const low23 = v128.shuffle<f32>(points.get(2), points.get(3), 0, 4, 1, 5);
    const high01 = v128.shuffle<f32>(points.get(0), points.get(1), 2, 6, 3, 7);
    const high23 = v128.shuffle<f32>(points.get(2), points.get(3), 2, 6, 3, 7);
    changetype<Slice<v128>>(leaf.along(0)).set(corner, v128.shuffle<f32>(low01, low23, 0, 1, 4, 5));
    changetype<Slice<v128>>(leaf.along(1)).set(corner, v128.shuffle<f32>(low01, low23, 2, 3, 6, 7));
    changetype<Slice<v128>>(leaf.along(2)).set(corner, v128.shuffle<f32>(high01, high23, 0, 1, 4, 5));
  }
}

function emitTriangles(build: TreeBuild, section: Section, branch: Branch, bounds: Bounds): Child {
  const scratch = mark();
  const corners = borrowSlice<Vec3>(3 * LEAF_WIDTH);
  const leaf = changetype<TriangleLeaf>(section.leafCursor);
  section.leafCursor += LEAF_BYTES;
  for (let at = 0; at < 3 * LEAF_WIDTH; at++) corners.set(at, broadcast(NaN));
  for (let lane = 0; lane < leafCount(branch); lane++) {
    const reference = build.references.at(leafStart(branch) + lane);
    const mesh = changetype<TriangleMesh>(reference.owner());
    const triangle = reference.number();
    leaf.meshes().set(lane, mesh);
    leaf.triangles().set(lane, triangle);
    corners.set(lane, mesh.atCorner(mesh.positions, 3, triangle, 0));
    corners.set(LEAF_WIDTH + lane, mesh.atCorner(mesh.positions, 3, triangle, 1));
    corners.set(2 * LEAF_WIDTH + lane, mesh.atCorner(mesh.positions, 3, triangle, 2));
    bounds.include(reference.min(), reference.max());
  }
  setCorners(leaf, corners);
  release(scratch);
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
