// The records of the bounding volume hierarchy. A node has up to eight children, of any mix of kinds.
import { Vec3, vec3 } from '../math/vector';
import { Records, Slice } from '../memory/arrays';
import { TriangleMesh } from './mesh';

export const NODE_WIDTH = 8;
export const LEAF_WIDTH = 4;

/** An address, or four times an instance's ID, plus a `ChildKind` in the two bits that this leaves free. */
export type Child = usize;

export const enum ChildKind {
  Node,
  Triangles,
  Quadric,
  Instance,
}

export function kindOf(child: Child): i32 {
  return (child & 3) as i32;
}

export function targetOf<T>(child: Child): T {
  return changetype<T>(child & ~3);
}

/** One face of the boxes of eight children, as two halves. */
@unmanaged
export class Planes {
  first: v128;
  second: v128;

  lanes(): Slice<f32> {
    return changetype<Slice<f32>>(this);
  }
}

/** The place in a node of the low (0) or high (1) faces along an axis. */
export function faceOffset(axis: i32, high: i32): usize {
  return ((2 * axis + high) as usize) * offsetof<Planes>();
}

/** Six `Planes`, then the children. An unused child has an inverted box, which no ray enters. */
@unmanaged
export class TreeNode {
  planes(face: usize): Planes {
    return changetype<Planes>(changetype<usize>(this) + face);
  }

  children(): Slice<Child> {
    return changetype<Slice<Child>>(this.planes(faceOffset(3, 0)));
  }

  /** The low (0) or high (1) corner of a child's box. */
  corner(slot: i32, high: i32): Vec3 {
    const x = this.planes(faceOffset(0, high)).lanes();
    const y = this.planes(faceOffset(1, high)).lanes();
    const z = this.planes(faceOffset(2, high)).lanes();
    return vec3(x.get(slot), y.get(slot), z.get(slot));
  }
}

export const NODE_BYTES: usize = 6 * offsetof<Planes>() + NODE_WIDTH * sizeof<Child>();

/** One coordinate of the corners of four triangles. */
@unmanaged
export class CornerLanes {
  a: v128;
  b: v128;
  c: v128;

  /** Corner 0, 1 or 2 of each triangle. */
  of(corner: i32): Slice<f32> {
    return changetype<Slice<f32>>(this).from(LEAF_WIDTH * corner);
  }
}

/** `CornerLanes` for x, y and z, then each triangle's mesh and its number there. Unused lanes hold NaN. */
@unmanaged
export class TriangleLeaf {
  along(axis: i32): CornerLanes {
    return changetype<Records<CornerLanes>>(this).at(axis);
  }

  meshes(): Slice<TriangleMesh> {
    return changetype<Slice<TriangleMesh>>(this.along(3));
  }

  triangles(): Slice<i32> {
    return changetype<Slice<i32>>(this.meshes().from(LEAF_WIDTH));
  }

  coordinate(lane: i32, corner: i32, axis: i32): f32 {
    return this.along(axis).of(corner).get(lane);
  }

  corner(lane: i32, corner: i32): Vec3 {
    return vec3(this.coordinate(lane, corner, 0), this.coordinate(lane, corner, 1), this.coordinate(lane, corner, 2));
  }
}

export const LEAF_BYTES: usize = 3 * offsetof<CornerLanes>() + LEAF_WIDTH * (sizeof<TriangleMesh>() + sizeof<i32>());
