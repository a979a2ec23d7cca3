import type { Vec3 } from '../../../domain/matrix.js';
import type { Address, Heap } from '../../kernel/heap.js';
import { ChildKind, Layout } from '../../kernel/layout.generated.js';
import type { Box } from '../packing.js';

/** Something that a node can hold: the kernel's `Child`, and its box. */
export interface Subtree {
  readonly child: number;
  readonly box: Box;
}

export interface Allocation {
  readonly address: Address;
  readonly bytes: number;
}

export interface Tree extends Subtree {
  /** The nodes and leaves that were made for it. */
  readonly memory: Allocation;
}

/** A kernel `TriangleMesh` whose `positions` are in place. */
export interface MeshToBuild {
  readonly address: Address;
  readonly triangles: number;
}

/** Triangles for one call, few enough that V8 soon swaps in its optimised code. */
const BATCH = 4096;
/** A node that is listed gives way to its children. */
const MOST_CHILDREN = 8;

function buildTree(
  heap: Heap,
  capacity: number,
  ofTriangles: boolean,
  list: (build: Address) => void,
): Tree | undefined {
  const referenceBytes = capacity * Layout.Reference.size;
  const forkBytes = capacity * Layout.Fork.size;
  const references = heap.allocate(referenceBytes);
  const forks = heap.allocate(forkBytes);
  const build = heap.create(Layout.TreeBuild, { references, forks, ofTriangles });
  list(build);
  let tree: Tree | undefined;
  const { referenceCount } = heap.read(Layout.TreeBuild, build);
  if (referenceCount > 0) {
    const bytes = heap.kernel.planTree(build);
    const address = heap.allocate(bytes);
    const child = heap.kernel.writeTree(build, address) >>> 0;
    const { low, high } = heap.read(Layout.TreeBuild, build);
    const corner = ([x, y, z]: readonly number[]): Vec3 => [x, y, z];
    tree = { child, box: { min: corner(low), max: corner(high) }, memory: { address, bytes } };
  }
  heap.free(forks, forkBytes, heap.read(Layout.TreeBuild, build).forkCount * Layout.Fork.size);
  heap.free(references, referenceBytes, referenceCount * Layout.Reference.size);
  return tree;
}

/** Undefined if no triangle has any area. */
export function treeOfTriangles(heap: Heap, meshes: readonly MeshToBuild[]): Tree | undefined {
  const capacity = meshes.reduce((sum, { triangles }) => sum + triangles, 0);
  if (capacity === 0) return undefined;
  return buildTree(heap, capacity, true, (build) => {
    for (const { address, triangles } of meshes) {
      for (let start = 0; start < triangles; start += BATCH) {
        heap.kernel.listTriangles(build, address, start, Math.min(start + BATCH, triangles));
      }
    }
  });
}

/** One tree over all of `subtrees`, which stay as they are. A single one needs no level above it. */
export function joinTrees(heap: Heap, subtrees: readonly Subtree[]): Tree | undefined {
  if (subtrees.length <= 1) return subtrees[0] && { ...subtrees[0], memory: { address: 0, bytes: 0 } };
  const capacity = subtrees.reduce((sum, { child }) => sum + (isNode(child) ? MOST_CHILDREN : 1), 0);
  return buildTree(heap, capacity, false, (build) => {
    for (const { child, box } of subtrees) heap.kernel.listChild(build, child, ...box.min, ...box.max);
  });
}

const isNode = (child: number): boolean => (child & 3) === ChildKind.Node;
