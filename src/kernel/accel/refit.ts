// Copies a tree of triangles, and gives the copy the corners and the boxes of other positions of the same triangles.
import { broadcast, maxLanes, minLanes, minus, plus, Vec3 } from '../math/vector';
import { Slice } from '../memory/arrays';
import { borrow, borrowRecords, borrowSlice, mark, release } from '../memory/scratch';
import { TriangleMesh } from '../records/mesh';
import { Child, ChildKind, kindOf, LEAF_WIDTH, NODE_WIDTH, TreeNode, TriangleLeaf, targetOf } from '../records/tree';
import { Bounds, halfArea, MAX_DEPTH } from './build';
import { setBox, setCorners } from './emit';
import { canBeHit, isListed, paddingOf } from './references';

/** As `Bounds`, it gets the box of the copy. */
@unmanaged
export class TreeRefit extends Bounds {
  /** From the tree to its copy. It may be 0. */
  shift: usize;
  /** Of meshes that deform. */
  key: i32;
  /** Whether the triangles pass to their meshes' heirs. Those of a mesh that has none are dropped. */
  inherits: bool;
  /** It gets the number of triangles that can be hit, and the summed area of the nodes over that of the root. */
  triangleCount: i32;
  cost: f32;
}

/** Writes the triangle's corners to every `LEAF_WIDTH`th of `corners`. False if it cannot be hit. */
function placeTriangle(mesh: TriangleMesh, triangle: i32, key: i32, corners: Slice<Vec3>, bounds: Bounds): bool {
  const positions = mesh.ofKey(mesh.positions, 3, key);
  const a = mesh.atCorner(positions, 3, triangle, 0);
  const b = mesh.atCorner(positions, 3, triangle, 1);
  const c = mesh.atCorner(positions, 3, triangle, 2);
  if (!(mesh.deformation ? isListed(mesh, triangle) : canBeHit(a, b, c))) return false;
  corners.set(0, a);
  corners.set(LEAF_WIDTH, b);
  corners.set(2 * LEAF_WIDTH, c);
  const min = minLanes(minLanes(a, b), c);
  const max = maxLanes(maxLanes(a, b), c);
  const padding = paddingOf(minus(max, min));
  bounds.include(minus(min, padding), plus(max, padding));
  return true;
}

function refitLeaf(refit: TreeRefit, child: Child, bounds: Bounds): void {
  const scratch = mark();
  const corners = borrowSlice<Vec3>(3 * LEAF_WIDTH);
  const original = targetOf<TriangleLeaf>(child);
  const leaf = targetOf<TriangleLeaf>(child + refit.shift);
  for (let lane = 0; lane < LEAF_WIDTH; lane++) {
    let mesh = changetype<Slice<TriangleMesh | null>>(original.meshes()).get(lane);
    if (mesh && refit.inherits) mesh = mesh.heir;
    const triangle = original.triangles().get(lane);
    leaf.meshes().set(lane, changetype<TriangleMesh>(mesh));
    leaf.triangles().set(lane, triangle);
    if (mesh && placeTriangle(mesh, triangle, refit.key, corners.from(lane), bounds)) refit.triangleCount++;
    else for (let corner = 0; corner < 3; corner++) corners.set(LEAF_WIDTH * corner + lane, broadcast(NaN));
  }
  setCorners(leaf, corners);
  release(scratch);
}

/** A node whose children are being refitted. As `Bounds`, it is the box around those that are done. */
@unmanaged
class RefittedNode extends Bounds {
  original: TreeNode;
  copy: TreeNode;
  /** Of the next child. */
  slot: i32;
  /** Keeps the records aligned for vectors. */
  padding: i32;

  open(child: Child, shift: usize): void {
    this.clear();
    this.original = changetype<TreeNode>(child);
    this.copy = changetype<TreeNode>(child + shift);
    this.slot = 0;
  }

  add(box: Bounds): void {
    setBox(this.copy, this.slot++, box);
    this.include(box.min, box.max);
  }

  /** 0 if no triangle is left below it. */
  area(): f32 {
    const area = halfArea(this.min, this.max);
    return area < Infinity ? area : 0;
  }
}

export function refitCopy(refit: TreeRefit, root: Child): void {
  refit.clear();
  if (kindOf(root) === ChildKind.Triangles) {
    refitLeaf(refit, root, refit);
    return;
  }
  const scratch = mark();
  const stack = borrowRecords<RefittedNode>(MAX_DEPTH + 1);
  const box = borrow<Bounds>();
  const first = stack.at(0);
  let areas: f64 = 0;
  first.open(root, refit.shift);
  for (let depth = 0; first.slot < NODE_WIDTH; ) {
    const top = stack.at(depth);
    if (top.slot === NODE_WIDTH) {
      areas += top.area() as f64;
      stack.at(--depth).add(top);
      continue;
    }
    const child = top.original.children().get(top.slot);
    top.copy.children().set(top.slot, child === 0 ? 0 : child + refit.shift);
    if (child !== 0 && kindOf(child) === ChildKind.Node) {
      stack.at(++depth).open(child, refit.shift);
      continue;
    }
    box.clear();
    if (child !== 0) refitLeaf(refit, child, box);
    top.add(box);
  }
  refit.include(first.min, first.max);
  refit.cost = 1 + (areas as f32) / first.area();
  release(scratch);
}
