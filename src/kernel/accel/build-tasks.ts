// Divides a build into tasks. What a task does, and where it writes, follows from the references alone. So the tree has
// the same bytes whichever threads run the tasks.
import { mark, release } from '../memory/scratch';
import { LEAF_BYTES, NODE_BYTES, NODE_WIDTH } from '../records/tree';
import { BinaryNode, MAX_DEPTH, Reference, SplitTask, TreeBuild } from './build';
import { computeCosts, measureSection } from './collapse';
import { borrowSplitter, joinSides, splitRun, splitWhole } from './split';

/** The large runs of one depth do not overlap, and each leads to two split tasks and to at most eight sections. */
export function maxTasks(capacity: i32, taskSize: i32): i32 {
  return 1 + NODE_WIDTH * MAX_DEPTH * (capacity / taskSize);
}

/** Keeps places for the sides of the large runs from `done` on, and returns where those places start. */
export function planRound(build: TreeBuild, done: i32): i32 {
  if (done === 0) {
    build.splitTasks.at(0).end = build.referenceCount;
    build.splitTasks.at(0).limit = build.capacity;
    build.splitTaskCount = 1;
  }
  const end = build.splitTaskCount;
  for (let index = done; index < end; index++) {
    const task = build.splitTasks.at(index);
    if (task.size() <= build.taskSize) continue;
    task.sides = build.splitTaskCount;
    build.splitTaskCount += 2;
  }
  return end;
}

function computeCostsOf(build: TreeBuild, task: SplitTask): void {
  for (let index = task.binaryCount - 1; index >= 0; index--)
    computeCosts(build, build.binaryNodes.at(task.firstBinary + index));
}

export function runTask(build: TreeBuild, task: SplitTask): void {
  const scratch = mark();
  const splitter = borrowSplitter(build, task);
  if (task.sides === 0) {
    task.firstBinary = task.start;
    task.binaryCount = splitWhole(build, splitter, task);
    computeCostsOf(build, task);
  } else {
    const left = build.splitTasks.at(task.sides);
    const right = build.splitTasks.at(task.sides + 1);
    splitRun(build, splitter, task, left, right);
    task.firstBinary = left.limit - 1;
    task.binaryCount = 1;
    joinSides(build, splitter, task, left, right, task.firstBinary);
  }
  release(scratch);
}

/** Once all split tasks are done. Returns how many sections there are. */
export function divideIntoSections(build: TreeBuild): i32 {
  for (let index = build.splitTaskCount - 1; index >= 0; index--) {
    const task = build.splitTasks.at(index);
    if (task.sides !== 0) computeCostsOf(build, task);
  }
  build.sections.at(0).top = build.top;
  build.sectionCount = 1;
  measureSection(build, build.sections.at(0), build.referenceCount > build.taskSize);
  return build.sectionCount;
}

/** All nodes come before all leaves. A ray reads more nodes than leaves, and so finds them on fewer pages. */
export function placeSections(build: TreeBuild, address: usize): f64 {
  let bytes: u64 = 0;
  for (let index = 0; index < build.sectionCount; index++) {
    const section = build.sections.at(index);
    section.nodeCursor = address + (bytes as usize);
    bytes += (section.nodeCount as u64) * (NODE_BYTES as u64);
  }
  for (let index = 0; index < build.sectionCount; index++) {
    const section = build.sections.at(index);
    section.leafCursor = address + (bytes as usize);
    bytes += (section.leafCount as u64) * (LEAF_BYTES as u64);
  }
  return bytes as f64;
}

export function wipeTask(build: TreeBuild, task: SplitTask): void {
  const binaries = changetype<usize>(build.binaryNodes.at(task.firstBinary));
  memory.fill(binaries, 0, (task.binaryCount as usize) * offsetof<BinaryNode>());
  if (task.sides !== 0) return;
  const references = changetype<usize>(build.references.at(task.start));
  memory.fill(references, 0, ((task.limit - task.start) as usize) * offsetof<Reference>());
}
