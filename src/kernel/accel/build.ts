// A tree is built in steps, between which the host allocates: list references (references.ts), split them into a binary
// tree (split.ts), choose which binary nodes become wide nodes (collapse.ts), and write nodes and leaves (emit.ts).
import { broadcast, dot, maxLanes, minLanes, minus, Vec3 } from '../math/vector';
import { Records, Slice } from '../memory/arrays';

/** From here down, runs are halved, which bounds the depth whatever the input. */
export const HEURISTIC_DEPTH = 56;
export const MAX_DEPTH = HEURISTIC_DEPTH + 32;

@unmanaged
export class Bounds {
  min: Vec3;
  max: Vec3;

  clear(): void {
    this.min = broadcast(Infinity);
    this.max = broadcast(-Infinity);
  }

  include(min: Vec3, max: Vec3): void {
    this.min = minLanes(this.min, min);
    this.max = maxLanes(this.max, max);
  }
}

export function halfArea(min: Vec3, max: Vec3): f32 {
  const size = minus(max, min);
  return dot(size, v128.shuffle<f32>(size, size, 1, 2, 0, 3));
}

/** The box of a triangle or of a `Child`. The fourth lanes hold the mesh and the triangle's number, or the child and 0. */
@unmanaged
export class Reference {
  minAndOwner: v128;
  maxAndNumber: v128;

  set(min: Vec3, max: Vec3, owner: usize, number: i32): void {
    this.minAndOwner = i32x4.replace_lane(min, 3, owner as i32);
    this.maxAndNumber = i32x4.replace_lane(max, 3, number);
  }

  // Read as floats, the integers would be denormal, which some processors are very slow to add.
  min(): Vec3 {
    return v128.and(this.minAndOwner, i32x4(-1, -1, -1, 0));
  }

  max(): Vec3 {
    return v128.and(this.maxAndNumber, i32x4(-1, -1, -1, 0));
  }

  owner(): usize {
    return i32x4.extract_lane(this.minAndOwner, 3) as usize;
  }

  number(): i32 {
    return i32x4.extract_lane(this.maxAndNumber, 3);
  }
}

/** A binary node's index or, if negative, a leaf: a run of one to four references. */
export type Branch = i32;

export function leafBranch(start: i32, count: i32): Branch {
  return ~((start << 2) | (count - 1));
}

export function leafStart(leaf: Branch): i32 {
  return ~leaf >> 2;
}

export function leafCount(leaf: Branch): i32 {
  return (~leaf & 3) + 1;
}

/** An inner node of the binary tree. */
@unmanaged
export class BinaryNode {
  /** Eight numbers: the least summed area of the wide nodes here and below, if 1 to 8 slots of a parent are free. */
  fewSlotCosts: v128;
  manySlotCosts: v128;
  left: Branch;
  right: Branch;

  costs(): Slice<f32> {
    return changetype<Slice<f32>>(this);
  }
}

/** As `Bounds`, it is the box of the finished tree. */
@unmanaged
export class TreeBuild extends Bounds {
  references: Records<Reference>;
  referenceCount: i32;
  /** Whether the references are triangles, four to a leaf, or children, which are leaves as they are. */
  ofTriangles: bool;
  /** Whether a small triangle is kept out of a vast leaf, as a focused world needs. */
  separatesSizes: bool;
  /** Room for one less than there are references. */
  binaryNodes: Records<BinaryNode>;
  binaryCount: i32;
  top: Branch;
  /** Where the next node or leaf goes. */
  cursor: usize;
}
