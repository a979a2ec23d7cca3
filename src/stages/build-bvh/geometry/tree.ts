import type { Vec3 } from '../../../domain/matrix.js';
import { total } from '../../../domain/total.js';
import { BuildThreads } from '../../../runtime/build-threads.js';
import type { Address, Heap } from '../../../runtime/heap.js';
import { ChildKind, Layout } from '../../../runtime/layout.generated.js';
import type { Box, Packing } from '../../../runtime/packing.js';
import type { RecordValues } from '../../../runtime/record.js';

/** Something that a node can hold: the kernel's `Child`, and its box. */
export interface Subtree {
  readonly child: number;
  readonly box: Box;
}

/** Subtrees that are made one at a time, as there may be too many to hold. An array is one too. */
export interface SubtreeList {
  readonly length: number;
  forEach(visit: (subtree: Subtree) => void): void;
}

/** A tree of triangles, whose nodes and leaves lie side by side. */
export interface TriangleTree extends Subtree {
  readonly address: Address;
  readonly bytes: number;
  /** The triangles that it was built over. */
  readonly capacity: number;
  /** How many nodes a random ray through its box visits, as of when its structure was last known to suit its meshes. */
  readonly cost: number;
  /** Whether a spatial split has put a triangle into several leaves. A refit would lose the boxes of its pieces. */
  readonly hasDuplicates: boolean;
}

/** A kernel `TriangleMesh` whose `positions` are in place. */
export interface MeshToBuild {
  readonly address: Address;
  readonly triangles: number;
}

export interface TreeOptions {
  /** It leaves room for so many copies of the tree, the first being the tree itself. */
  readonly copies?: number;
  /** Whether spatial splits are allowed. */
  readonly splitsTriangles?: boolean;
  readonly threads?: BuildThreads;
}

/** Triangles for one task, few enough that V8 soon swaps in its optimised code. */
const BATCH = 4096;
/** A node that is listed gives way to its children. */
const MAX_CHILDREN = 8;
/** A tree's references are divided among at least so many tasks, unless those would be smaller than this. */
const TASKS = 128;
const MIN_TASK_SIZE = 4096;

/** In a smaller tree, the nodes that the pieces of triangles add cost more than they save. */
const MIN_TRIANGLES_TO_SPLIT = 256;

/** How many more references than triangles a tree may have. Only its largest triangles are cut, and those are few. */
const roomForPieces = (triangles: number): number => Math.min(4 * triangles, 2 ** 14 + (triangles >> 4), 2 ** 18);

/** From the kernel's `Bounds`. */
export function readBox(heap: Heap, bounds: Address): Box {
  const { min, max } = heap.read(Layout.Bounds, bounds);
  const corner = ([x, y, z]: readonly number[]): Vec3 => [x, y, z];
  return { min: corner(min), max: corner(max) };
}

/** Takes a build whose references are listed through the other steps. It leaves them and the binary nodes zeroed. */
function runSteps(heap: Heap, build: Address, threads: BuildThreads, copies: number): Omit<TriangleTree, 'capacity'> {
  const { kernel } = heap;
  for (let done = 0, end = kernel.planSplits(build, 0); done < end; done = end, end = kernel.planSplits(build, done))
    threads.run('runSplitTask', build, done, end);
  const sectionCount = kernel.planSections(build);
  threads.run('measureTreeSection', build, 1, sectionCount);
  const bytes = kernel.placeTree(build, 0);
  const address = heap.allocate(bytes * copies);
  kernel.placeTree(build, address);
  threads.run('writeTreeSection', build, 1, sectionCount);
  kernel.writeTreeSection(build, 0);
  const cost = kernel.treeCost(build);
  const { sections, splitTaskCount, hasDuplicates } = heap.read(Layout.TreeBuild, build);
  threads.run('wipeSplitTask', build, 0, splitTaskCount);
  const child = heap.read(Layout.Section, sections).root;
  return { child, box: readBox(heap, sections), address, bytes, cost, hasDuplicates: Boolean(hasDuplicates) };
}

/** `list` may add up to `count` references. */
function buildTree(
  heap: Heap,
  count: number,
  settings: Pick<RecordValues<typeof Layout.TreeBuild>, 'ofTriangles' | 'separatesSizes' | 'splitsTriangles'>,
  list: (build: Address) => void,
  threads: BuildThreads,
  copies = 1,
): TriangleTree | undefined {
  threads.prepareFor(count);
  const capacity = count + (settings.splitsTriangles ? roomForPieces(count) : 0);
  const taskSize = Math.max(MIN_TASK_SIZE, Math.ceil(count / TASKS));
  const maxTasks = heap.kernel.maxBuildTasks(capacity, taskSize);
  const references = heap.borrow(capacity * Layout.Reference.size);
  const binaryNodes = heap.borrow(capacity * Layout.BinaryNode.size);
  const splitTasks = heap.borrow(maxTasks * Layout.SplitTask.size);
  const sections = heap.borrow(maxTasks * Layout.Section.size);
  const build = heap.borrow(Layout.TreeBuild.size);
  heap.write(Layout.TreeBuild, build.address, {
    references: references.address,
    binaryNodes: binaryNodes.address,
    splitTasks: splitTasks.address,
    sections: sections.address,
    capacity,
    taskSize,
    ...settings,
  });
  list(build.address);
  const isEmpty = heap.read(Layout.TreeBuild, build.address).referenceCount === 0;
  const tree = isEmpty ? undefined : { ...runSteps(heap, build.address, threads, copies), capacity: count };
  const { splitTaskCount, sectionCount } = heap.read(Layout.TreeBuild, build.address);
  heap.free(build);
  heap.free(sections, sections.address + sectionCount * Layout.Section.size);
  heap.free(splitTasks, splitTasks.address + splitTaskCount * Layout.SplitTask.size);
  for (const wiped of [binaryNodes, references]) heap.free(wiped, wiped.start);
  return tree;
}

function listTriangles(heap: Heap, build: Address, meshes: readonly MeshToBuild[], threads: BuildThreads): void {
  const count = total(meshes.map(({ triangles }) => Math.ceil(triangles / BATCH)));
  const batches = heap.borrow(count * Layout.TriangleBatch.size);
  let [batch, first] = [batches.address, 0];
  for (const { address: mesh, triangles } of meshes) {
    for (let start = 0; start < triangles; start += BATCH, batch += Layout.TriangleBatch.size) {
      const end = Math.min(start + BATCH, triangles);
      heap.write(Layout.TriangleBatch, batch, { mesh, start, end, first: first + start });
    }
    first += triangles;
  }
  heap.write(Layout.TreeBuild, build, { batches: batches.address });
  threads.run('listBatch', build, 0, count);
  heap.kernel.joinBatches(build, count);
  heap.free(batches);
}

/** Undefined if no triangle has any area. */
export function treeOfTriangles(
  { heap, subjectRadius }: Packing,
  meshes: readonly MeshToBuild[],
  { copies, splitsTriangles, threads = new BuildThreads(heap) }: TreeOptions,
): TriangleTree | undefined {
  const count = total(meshes.map(({ triangles }) => triangles));
  if (count === 0) return undefined;
  // The pieces of a vast triangle would hide its size.
  const separatesSizes = subjectRadius !== undefined;
  const settings = {
    ofTriangles: true,
    separatesSizes,
    splitsTriangles: splitsTriangles && !separatesSizes && count >= MIN_TRIANGLES_TO_SPLIT,
  };
  return buildTree(heap, count, settings, (build) => listTriangles(heap, build, meshes, threads), threads, copies);
}

/** One tree over all of `subtrees` and `instances`, which stay as they are. A single one needs no level above it. */
export function joinTrees(
  heap: Heap,
  subtrees: readonly Subtree[],
  instances: SubtreeList = [],
  threads: BuildThreads = new BuildThreads(heap),
): Subtree | undefined {
  if (subtrees.length + instances.length <= 1) {
    let [only] = subtrees;
    instances.forEach((instance) => {
      only = instance;
    });
    return only;
  }
  const capacity = subtrees.reduce((sum, { child }) => sum + (isNode(child) ? MAX_CHILDREN : 1), instances.length);
  const listAll = (build: Address): void => {
    const list = ({ child, box: { min, max } }: Subtree): void =>
      heap.kernel.listChild(build, child, min[0], min[1], min[2], max[0], max[1], max[2]);
    subtrees.forEach(list);
    instances.forEach(list);
  };
  return buildTree(heap, capacity, { ofTriangles: false }, listAll, threads);
}

const isNode = (child: number): boolean => (child & 3) === ChildKind.Node;
