// What each further thread of a build runs. It ends by itself once the board is closed.
import { workerData } from 'node:worker_threads';
import { instantiate } from './module.js';
import { TaskBoard } from './task-board.js';

export interface BuildWorkerData {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly slots: Int32Array;
  /** The address and the size of this thread's scratch stack. It is touched only during a task. */
  readonly scratch: readonly [number, number];
}

const { module, memory, slots, scratch } = workerData as BuildWorkerData;
const kernel = instantiate(module, memory, { deliver: () => {} });
const board = new TaskBoard(slots);
kernel.useScratch(...scratch);
board.join();
while (board.awaitTask()) board.work(kernel, memory);
