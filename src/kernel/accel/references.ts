import {
  broadcast,
  isFiniteVector,
  maxComponent,
  maxLanes,
  minLanes,
  minus,
  plus,
  scale,
  Vec3,
  xOf,
  yOf,
  zOf,
} from '../math/vector';
import { TriangleMesh } from '../records/mesh';
import { Child, ChildKind, kindOf, NODE_WIDTH, TreeNode } from '../records/tree';
import { ROUNDING } from '../shapes/rounding';
import { Reference, TreeBuild, TriangleBatch } from './build';

function differs(from1: f32, to1: f32, from2: f32, to2: f32, end1: f32, end2: f32): bool {
  const along1 = (to1 as f64) - (from1 as f64);
  const along2 = (to2 as f64) - (from2 as f64);
  return along1 * ((end2 as f64) - (from2 as f64)) !== along2 * ((end1 as f64) - (from1 as f64));
}

function hasArea(a: Vec3, b: Vec3, c: Vec3): bool {
  return (
    differs(xOf(a), xOf(b), yOf(a), yOf(b), xOf(c), yOf(c)) ||
    differs(yOf(a), yOf(b), zOf(a), zOf(b), yOf(c), zOf(c)) ||
    differs(zOf(a), zOf(b), xOf(a), xOf(b), zOf(c), xOf(c))
  );
}

/**
 * The triangle test rounds in proportion to a triangle's size, so its box must be that much larger. A flat box stays
 * flat, though, so that rays which leave a wall start outside the wall's box.
 */
export function paddingOf(size: Vec3): Vec3 {
  return scale(minLanes(broadcast(maxComponent(size)), scale(size, 1024)), ROUNDING);
}

/** Other triangles are left out of a still tree. */
export function canBeHit(a: Vec3, b: Vec3, c: Vec3): bool {
  return isFiniteVector(plus(plus(a, b), c)) && hasArea(a, b, c);
}

/** Likewise for any mesh. A triangle that deforms must be finite at all keys, and have an area at one. */
export function isListed(mesh: TriangleMesh, triangle: i32): bool {
  const keys = mesh.deformation;
  let isSeen: bool = false;
  for (let key = keys ? keys.count - 1 : 0; key >= 0; key--) {
    const positions = mesh.ofKey(mesh.positions, 3, key);
    const a = mesh.atCorner(positions, 3, triangle, 0);
    const b = mesh.atCorner(positions, 3, triangle, 1);
    const c = mesh.atCorner(positions, 3, triangle, 2);
    if (!isFiniteVector(plus(plus(a, b), c))) return false;
    isSeen = isSeen || hasArea(a, b, c);
  }
  return isSeen;
}

function referToTriangle(reference: Reference, mesh: TriangleMesh, triangle: i32): bool {
  const a = mesh.atCorner(mesh.positions, 3, triangle, 0);
  const b = mesh.atCorner(mesh.positions, 3, triangle, 1);
  const c = mesh.atCorner(mesh.positions, 3, triangle, 2);
  if (!canBeHit(a, b, c)) return false;
  const min = minLanes(minLanes(a, b), c);
  const max = maxLanes(maxLanes(a, b), c);
  const padding = paddingOf(minus(max, min));
  reference.set(minus(min, padding), plus(max, padding), changetype<usize>(mesh), triangle);
  return true;
}

/** The box is the mean of those at the keys. */
function referToDeforming(reference: Reference, mesh: TriangleMesh, triangle: i32, keyCount: i32): bool {
  if (!isListed(mesh, triangle)) return false;
  let min = broadcast(0);
  let max = broadcast(0);
  for (let key = 0; key < keyCount; key++) {
    const positions = mesh.ofKey(mesh.positions, 3, key);
    const a = mesh.atCorner(positions, 3, triangle, 0);
    const b = mesh.atCorner(positions, 3, triangle, 1);
    const c = mesh.atCorner(positions, 3, triangle, 2);
    min = plus(min, minLanes(minLanes(a, b), c));
    max = plus(max, maxLanes(maxLanes(a, b), c));
  }
  const share: f32 = 1 / (keyCount as f32);
  reference.set(scale(min, share), scale(max, share), changetype<usize>(mesh), triangle);
  return true;
}

/** Lists the batch's triangles, but for those that have no area or are not finite. */
export function addTriangles(build: TreeBuild, batch: TriangleBatch): void {
  const mesh = batch.mesh;
  const keys = mesh.deformation;
  let next = batch.first;
  for (let triangle = batch.start; triangle < batch.end; triangle++) {
    const reference = build.references.at(next);
    if (keys) next += i32(referToDeforming(reference, mesh, triangle, keys.count));
    else next += i32(referToTriangle(reference, mesh, triangle));
  }
  batch.count = next - batch.first;
}

/** Moves a batch's references down to follow those of the batches before it. */
export function appendBatch(build: TreeBuild, batch: TriangleBatch): void {
  const to = changetype<usize>(build.references.at(build.referenceCount));
  const from = changetype<usize>(build.references.at(batch.first));
  if (to !== from) memory.copy(to, from, (batch.count as usize) * offsetof<Reference>());
  build.referenceCount += batch.count;
}

/** Lists a child. A node is replaced by its own children, so that joining trees does not make them deeper. */
export function addChild(build: TreeBuild, child: Child, min: Vec3, max: Vec3): void {
  if (kindOf(child) !== ChildKind.Node) {
    build.references.at(build.referenceCount++).set(min, max, child, 0);
    return;
  }
  const node = changetype<TreeNode>(child);
  for (let slot = 0; slot < NODE_WIDTH; slot++) {
    const inner = node.children().get(slot);
    // Refitting may have left a child with no triangles, and so with an inverted box.
    if (inner !== 0 && xOf(node.corner(slot, 0)) <= xOf(node.corner(slot, 1)))
      build.references.at(build.referenceCount++).set(node.corner(slot, 0), node.corner(slot, 1), inner, 0);
  }
}
