import { Worker } from 'node:worker_threads';
import { RenderError } from '../domain/errors.js';
import type { BuildWorkerData } from './build-worker.js';
import type { Address, Block, Heap } from './heap.js';
import { type BuildStep, TaskBoard } from './task-board.js';

/** Building so many references takes about as long as starting a thread. */
const REFERENCES_PER_THREAD = 2 ** 16;
/** The top of a tree is split by one thread, so more would gain little. */
const MAX_THREADS = 16;
/** A task borrows less than half of it. */
const SCRATCH_BYTES = 2 ** 16;
/** A thread that has not loaded by then is taken to have failed. */
const START_MILLISECONDS = 2000;

/**
 * The threads that build a world's trees: the calling one, and others once a tree is large enough. The caller takes
 * tasks too, and the others join in once they have started. It needs no event loop. Close it when done.
 */
export class BuildThreads {
  private board?: TaskBoard;
  /** One for each further thread. */
  private readonly scratch: Block[] = [];

  constructor(
    private readonly heap: Heap,
    private readonly count = 1,
  ) {}

  /** Starts the threads that a tree of this size repays. */
  prepareFor(references: number): void {
    const wanted = Math.min(this.count, MAX_THREADS, Math.floor(references / REFERENCES_PER_THREAD));
    const { module, memory } = this.heap;
    while (1 + this.scratch.length < wanted) {
      this.board ??= new TaskBoard();
      const block = this.heap.borrow(SCRATCH_BYTES);
      this.scratch.push(block);
      const { slots } = this.board;
      const workerData: BuildWorkerData = { module, memory, slots, scratch: [block.address, SCRATCH_BYTES] };
      // The caller's flags, such as --input-type or a loader, are not meant for this thread.
      const worker = new Worker(new URL('./build-worker.js', import.meta.url), { workerData, execArgv: [] });
      // A thread that fails to start takes no task, and the others do its share.
      worker.on('error', () => {}).unref();
    }
  }

  /** Runs the step's tasks from `start` up to `end`, and returns when all have finished. */
  run(step: BuildStep, build: Address, start: number, end: number): void {
    const { board, heap } = this;
    if (!board || end - start <= 1) {
      for (let index = start; index < end; index++) heap.kernel[step](build, index);
      return;
    }
    board.post(step, build, start, end);
    board.work(heap.kernel, heap.memory);
    if (!board.awaitFinish()) throw board.failure ?? new RenderError('a thread failed while it was building a BVH');
  }

  /** Waits for threads that are still loading: they may end with this one, and Node never closes the files that they were reading. */
  close(): void {
    this.board?.close();
    this.board?.awaitThreads(this.scratch.length, START_MILLISECONDS);
    this.board = undefined;
    for (const block of this.scratch.splice(0)) this.heap.free(block);
  }
}
