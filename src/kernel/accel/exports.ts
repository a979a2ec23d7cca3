// The steps of a build, in the order in which the host takes them (`build` is a `TreeBuild`), and bare ray queries.
// A step with an `index` is one of several tasks, which any threads may run in any order.

import { vec3 } from '../math/vector';
import { Records, Slice } from '../memory/arrays';
import { Medium } from '../records/medium';
import { TriangleMesh } from '../records/mesh';
import { InstanceMotion } from '../records/motion';
import { Patch } from '../records/patch';
import { Ray } from '../records/ray';
import { Surface } from '../records/surface';
import { useWorld as bindWorld, World } from '../records/world';
import { TreeBuild } from './build';
import { divideIntoSections, maxTasks, placeSections, planRound, runTask, wipeTask } from './build-tasks';
import { clearanceOf } from './clearance';
import { measureSection } from './collapse';
import { emit } from './emit';
import { addChild, addTriangles, appendBatch, isListed } from './references';
import { refitCopy, TreeRefit } from './refit';
import { intersect } from './trace';
import { mediumAt } from './volumes';

export function listBatch(build: usize, index: i32): void {
  const plan = changetype<TreeBuild>(build);
  addTriangles(plan, plan.batches.at(index));
}

export function joinBatches(build: usize, count: i32): void {
  const plan = changetype<TreeBuild>(build);
  for (let index = 0; index < count; index++) appendBatch(plan, plan.batches.at(index));
}

/** Takes up to eight references. The box runs from (x0, y0, z0) to (x1, y1, z1). */
export function listChild(build: usize, child: usize, x0: f32, y0: f32, z0: f32, x1: f32, y1: f32, z1: f32): void {
  addChild(changetype<TreeBuild>(build), child, vec3(x0, y0, z0), vec3(x1, y1, z1));
}

/** The most split tasks, and the most sections, that a build of this `capacity` and `taskSize` can have. */
export function maxBuildTasks(capacity: i32, taskSize: i32): i32 {
  return maxTasks(capacity, taskSize);
}

/** Returns where the next round of split tasks ends. It starts at `done`, and is empty once all are done. */
export function planSplits(build: usize, done: i32): i32 {
  return planRound(changetype<TreeBuild>(build), done);
}

export function runSplitTask(build: usize, index: i32): void {
  const plan = changetype<TreeBuild>(build);
  runTask(plan, plan.splitTasks.at(index));
}

/** Returns how many sections there are. The first is measured already. */
export function planSections(build: usize): i32 {
  return divideIntoSections(changetype<TreeBuild>(build));
}

export function measureTreeSection(build: usize, index: i32): void {
  const plan = changetype<TreeBuild>(build);
  measureSection(plan, plan.sections.at(index), false);
}

/** Returns the bytes that the tree takes at `address`. It is a float because it may be more than an address can hold. */
export function placeTree(build: usize, address: usize): f64 {
  return placeSections(changetype<TreeBuild>(build), address);
}

/** The first section must be written after all others. */
export function writeTreeSection(build: usize, index: i32): void {
  const plan = changetype<TreeBuild>(build);
  emit(plan, plan.sections.at(index));
}

/** The summed area of the tree's nodes over that of its root. */
export function treeCost(build: usize): f32 {
  const plan = changetype<TreeBuild>(build);
  return plan.top < 0 ? 0 : plan.binaryNodes.at(plan.top).costs().get(0) / plan.area;
}

/** Zeroes the references and the binary nodes of a split task. */
export function wipeSplitTask(build: usize, index: i32): void {
  const plan = changetype<TreeBuild>(build);
  wipeTask(plan, plan.splitTasks.at(index));
}

export function refitTree(refit: usize, root: usize): void {
  refitCopy(changetype<TreeRefit>(refit), root);
}

/** How many of a mesh's triangles a tree lists. */
export function countTriangles(mesh: usize, triangles: i32): i32 {
  let count = 0;
  for (let triangle = 0; triangle < triangles; triangle++)
    count += i32(isListed(changetype<TriangleMesh>(mesh), triangle));
  return count;
}

export function useWorld(address: usize): void {
  bindWorld(changetype<World>(address));
}

/** Writes the distance to each ray's closest hit, or Infinity. `surface` is left with the last hit. */
export function traceRays(rays: usize, count: i32, distances: usize, surface: usize): void {
  const hit = changetype<Surface>(surface);
  for (let index = 0; index < count; index++) {
    const found = intersect(changetype<Records<Ray>>(rays).at(index), hit);
    changetype<Slice<f32>>(distances).set(index, found ? hit.distance : Infinity);
  }
}

/** Of a patch in the world that is in use. */
export function measureClearance(patch: usize, motion: usize, points: i32): f32 {
  return clearanceOf(changetype<Patch>(patch), changetype<InstanceMotion | null>(motion), points);
}

/** The address of the medium at a point of a world, or `outside` if the point lies in no volume. */
export function findMedium(world: usize, x: f32, y: f32, z: f32, outside: usize): usize {
  useWorld(world);
  return changetype<usize>(mediumAt(vec3(x, y, z), changetype<Medium | null>(outside)));
}
