// Writes the finished tree, depth first, so that what a ray visits in turn lies close together.
import { broadcast, component, Vec3 } from '../math/vector';
import { borrow, borrowSlice, mark, release } from '../memory/scratch';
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
import { Bounds, Branch, leafCount, leafStart, TreeBuild } from './build';
import { countNodes, gatherChildren } from './collapse';

/** The room that `emit` needs. It is a float because it may be more than an address can hold. */
export function treeBytes(build: TreeBuild): f64 {
  const leaves = build.ofTriangles ? build.forkCount + 1 : 0;
  return (countNodes(build, build.top) as f64) * (NODE_BYTES as f64) + (leaves as f64) * (LEAF_BYTES as f64);
}

function claim(build: TreeBuild, bytes: usize): usize {
  const address = build.cursor;
  build.cursor += bytes;
  return address;
}

function setCorner(leaf: TriangleLeaf, lane: i32, corner: i32, position: Vec3): void {
  for (let axis = 0; axis < 3; axis++) leaf.along(axis).of(corner).set(lane, component(position, axis));
}

function emitTriangles(build: TreeBuild, branch: Branch, bounds: Bounds): Child {
  const leaf = changetype<TriangleLeaf>(claim(build, LEAF_BYTES));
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
    bounds.include(reference.low(), reference.high());
  }
  return changetype<usize>(leaf) + ChildKind.Triangles;
}

function setBox(node: TreeNode, slot: i32, box: Bounds): void {
  for (let axis = 0; axis < 3; axis++) {
    node.planes(faceOffset(axis, 0)).lanes().set(slot, component(box.low, axis));
    node.planes(faceOffset(axis, 1)).lanes().set(slot, component(box.high, axis));
  }
}

function emitNode(build: TreeBuild, fork: Branch, bounds: Bounds): Child {
  const scratch = mark();
  const node = changetype<TreeNode>(claim(build, NODE_BYTES));
  const branches = borrowSlice<Branch>(NODE_WIDTH);
  const box = borrow<Bounds>();
  const count = gatherChildren(build, fork, branches);
  for (let slot = 0; slot < NODE_WIDTH; slot++) {
    box.clear();
    node.children().set(slot, slot < count ? emit(build, branches.get(slot), box) : 0);
    setBox(node, slot, box);
    bounds.include(box.low, box.high);
  }
  release(scratch);
  return changetype<Child>(node);
}

/** Writes a branch at the build's cursor, and widens `bounds` to hold it. */
export function emit(build: TreeBuild, branch: Branch, bounds: Bounds): Child {
  if (branch >= 0) return emitNode(build, branch, bounds);
  if (build.ofTriangles) return emitTriangles(build, branch, bounds);
  const reference = build.references.at(leafStart(branch));
  bounds.include(reference.low(), reference.high());
  return reference.owner();
}
