// A tree is built in steps, between which the host allocates: list references (references.ts), split them into a binary
// tree (split.ts), choose which binary nodes become wide nodes (collapse.ts), and write nodes and leaves (emit.ts).
// Each step is divided into tasks (build-tasks.ts).
import { broadcast, maxLanes, minLanes, minus, sum, times, Vec3 } from '../math/vector';
import { Records, Slice } from '../memory/arrays';
import { TriangleMesh } from '../records/mesh';
import { Child } from '../records/tree';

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

  isEmpty(): bool {
    return (i32x4.bitmask(f32x4.le(this.min, this.max)) & 7) !== 7;
  }
}

/** Of the three faces at a corner of a box. */
export function faceAreas(min: Vec3, max: Vec3): Vec3 {
  const size = minus(max, min);
  return times(size, v128.shuffle<f32>(size, size, 1, 2, 0, 3));
}

export function halfArea(min: Vec3, max: Vec3): f32 {
  return sum(faceAreas(min, max));
}

/**
 * The box of a triangle, of a piece of one, or of a `Child`. The fourth lanes hold the mesh and the triangle's number, or
 * the child and 0.
 */
@unmanaged
export class Reference {
  minAndOwner: v128;
  maxAndNumber: v128;

  set(min: Vec3, max: Vec3, owner: usize, number: i32): void {
    this.minAndOwner = i32x4.replace_lane(min, 3, owner as i32);
    this.maxAndNumber = i32x4.replace_lane(max, 3, number);
  }

  swapWith(other: Reference): void {
    const min = this.minAndOwner;
    const max = this.maxAndNumber;
    this.minAndOwner = other.minAndOwner;
    this.maxAndNumber = other.maxAndNumber;
    other.minAndOwner = min;
    other.maxAndNumber = max;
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
  /** The references that were split here. */
  size: i32;
  /** Set if one starts here. */
  section: Section | null;

  costs(): Slice<f32> {
    return changetype<Slice<f32>>(this);
  }
}

/** The triangles of a mesh from `start` up to `end`. They become `count` references from `first` on. */
@unmanaged
export class TriangleBatch {
  mesh: TriangleMesh;
  start: i32;
  end: i32;
  first: i32;
  count: i32;
}

/**
 * The references from `start` up to `end`, which are still to be split. It owns those up to `limit`, as room for the
 * pieces of triangles, and the binary nodes with the same indices but for the last.
 */
@unmanaged
export class Run {
  start: i32;
  end: i32;
  limit: i32;
  depth: i32;
  /** The binary node above it, or null at the top, and which side of that binary node it is. */
  parent: BinaryNode | null;
  isLeft: bool;

  size(): i32 {
    return this.end - this.start;
  }
}

/** A large run is split once, and its sides are further tasks. A small one is split down to its leaves. */
@unmanaged
export class SplitTask extends Run {
  /** The index of the task for the left side, which that for the right side follows; 0 if the run is small. */
  sides: i32;
  /** The binary nodes that it has made. Each comes before those below it. */
  firstBinary: i32;
  binaryCount: i32;
}

/** A wide node and all below it, but for other sections. One task writes it. As `Bounds`, it gets its box. */
@unmanaged
export class Section extends Bounds {
  top: Branch;
  nodeCount: i32;
  leafCount: i32;
  /** Where the next node and the next leaf go. */
  nodeCursor: usize;
  leafCursor: usize;
  root: Child;
  /** Keeps the records aligned for vectors. */
  padding: f64;
}

@unmanaged
export class TreeBuild {
  references: Records<Reference>;
  referenceCount: i32;
  /** The room in `references` and in `binaryNodes`. */
  capacity: i32;
  /** Whether the references are triangles, four to a leaf, or children, which are leaves as they are. */
  ofTriangles: bool;
  /** Whether a small triangle is kept out of a vast leaf, as a focused world needs. */
  separatesSizes: bool;
  /** Whether spatial splits are allowed, and whether one has put a triangle into several leaves. */
  splitsTriangles: bool;
  hasDuplicates: bool;
  binaryNodes: Records<BinaryNode>;
  top: Branch;
  /** Of the box around all references. */
  area: f32;
  /** A run or a binary node of more references than this is large. */
  taskSize: i32;
  batches: Records<TriangleBatch>;
  splitTasks: Records<SplitTask>;
  splitTaskCount: i32;
  /** The first is the top of the tree. */
  sections: Records<Section>;
  sectionCount: i32;
}
