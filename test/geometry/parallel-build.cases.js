import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { buildBvh, decodeScene } from 'lumenflow/operators';
import { lastValueFrom, of } from 'rxjs';
import { BuildThreads } from '../../dist/runtime/build-threads.js';
import { Heap } from '../../dist/runtime/heap.js';
import { Layout } from '../../dist/runtime/layout.generated.js';
import { treeOfTriangles } from '../../dist/stages/build-bvh/geometry/tree.js';
import { updateWorld } from '../../dist/stages/build-bvh/update-world.js';
import { seededRandom } from '../support/chi-square.js';

const TRIANGLES = 20_000;

/** Mostly small triangles. Some are long enough to be cut, and some have no area. */
function meshIn(heap) {
  const random = seededRandom(1);
  const positions = new Float32Array(9 * TRIANGLES);
  for (let triangle = 0; triangle < TRIANGLES; triangle++) {
    const center = [random(), random(), random()];
    const size = [1, 0][triangle % 50] ?? 0.01;
    for (let at = 0; at < 9; at++) positions[9 * triangle + at] = center[at % 3] + size * random();
  }
  const indices = heap.copy(Uint32Array.from({ length: 3 * TRIANGLES }, (_, index) => index));
  return {
    address: heap.create(Layout.TriangleMesh, { positions: heap.copy(positions), indices }),
    triangles: TRIANGLES,
  };
}

/** The tree and its bytes. It is freed again, so that the next one gets the same address. */
function buildAndFree(heap, mesh, threads) {
  heap.ledger = [];
  const tree = treeOfTriangles({ heap }, [mesh], { threads, splitsTriangles: true });
  const bytes = Buffer.from(heap.view(Uint8Array, tree.address, tree.bytes));
  for (const span of heap.ledger) heap.free(span);
  return { tree, bytes };
}

/** It counts the split tasks that the calling thread runs. */
function countingHeap() {
  const heap = new Heap();
  const { kernel } = heap;
  const counts = { tasks: 0 };
  const runSplitTask = (build, index) => {
    counts.tasks++;
    kernel.runSplitTask(build, index);
  };
  heap.kernel = { ...kernel, runSplitTask };
  // The heap grows once, so that each build finds the same room.
  heap.free(heap.borrow(16 << 20));
  return { heap, counts };
}

test('a tree has the same bytes on three threads as on one, and leaves the free memory zero', async (t) => {
  const { heap, counts } = countingHeap();
  const mesh = meshIn(heap);
  const threads = new BuildThreads(heap, 3);
  t.teardown(() => threads.close());
  threads.prepareFor(Infinity);
  const alone = buildAndFree(heap, mesh, new BuildThreads(heap));
  const all = counts.tasks;
  t.true(alone.tree.hasDuplicates);
  // The others join in once they have started.
  while (counts.tasks === all) {
    await sleep(100);
    counts.tasks = 0;
    const shared = buildAndFree(heap, mesh, threads);
    t.deepEqual(shared.tree, alone.tree);
    t.true(shared.bytes.equals(alone.bytes));
  }
  for (const { start, end } of heap.spare)
    t.true(Buffer.alloc(end - start).equals(heap.view(Uint8Array, start, end - start)));
});

test('a render builds with its own number of threads, and so do updates of its world', async (t) => {
  const world = await lastValueFrom(of({ shapes: [{ type: 'cube' }] }).pipe(decodeScene(), buildBvh({ threads: 3 })));
  t.deepEqual([world.threads, updateWorld(world, world.loaded).threads], [3, 3]);
});

test('a small tree starts no thread, nor does a large one that may use only one', (t) => {
  for (const [count, references] of [
    [8, 100_000],
    [1, 1e7],
  ]) {
    const heap = new Heap();
    const spare = structuredClone(heap.spare);
    // A thread would have borrowed its stack.
    new BuildThreads(heap, count).prepareFor(references);
    t.deepEqual(heap.spare, spare);
  }
});

test('a task that traps ends the build with an error', (t) => {
  const heap = new Heap();
  const threads = new BuildThreads(heap, 2);
  t.teardown(() => threads.close());
  threads.prepareFor(Infinity);
  const build = heap.create(Layout.TreeBuild, { batches: 2 ** 31 });
  t.throws(() => threads.run('listBatch', build, 0, 100));
});
