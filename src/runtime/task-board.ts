// The numbers in shared memory through which threads take the tasks of a build.
import type { KernelFunctions } from './module.js';

/** The kernel's functions that take a `TreeBuild` and the index of a task. */
const STEPS = ['listBatch', 'runSplitTask', 'measureTreeSection', 'writeTreeSection', 'wipeSplitTask'] as const;
export type BuildStep = (typeof STEPS)[number];

/** Tasks are numbered through all steps, so that a thread which wakes late cannot take one for an earlier step's. */
const [POSTED, TAKEN, FINISHED, FAILED, STEP, BUILD, INDEX_OFFSET, JOINED, SLOTS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const CLOSED = -1;

export class TaskBoard {
  /** What a task threw on this thread. */
  failure?: unknown;
  /** How many tasks had been posted when this thread last looked at the size of the memory. */
  private seenAt = 0;

  constructor(readonly slots: Int32Array = new Int32Array(new SharedArrayBuffer(4 * SLOTS))) {}

  /** Offers the tasks from `start` up to `end`. All earlier ones must have finished. */
  post(step: BuildStep, build: number, start: number, end: number): void {
    const { slots } = this;
    slots[STEP] = STEPS.indexOf(step);
    slots[BUILD] = build;
    slots[INDEX_OFFSET] = start - slots[POSTED];
    Atomics.add(slots, POSTED, end - start);
    Atomics.notify(slots, POSTED);
  }

  /** Runs tasks until none is left to take. After a failure on any thread, the rest are only counted. */
  work(kernel: KernelFunctions, memory: WebAssembly.Memory): void {
    const { slots } = this;
    for (let task = this.take(); task !== undefined; task = this.take()) {
      try {
        // Growing by nothing makes this thread see what others have added. It interrupts them all, so it is done once a step.
        if (this.seenAt !== Atomics.load(slots, POSTED)) memory.grow(0);
        this.seenAt = Atomics.load(slots, POSTED);
        if (Atomics.load(slots, FAILED) === 0) kernel[STEPS[slots[STEP]]](slots[BUILD], task + slots[INDEX_OFFSET]);
      } catch (thrown) {
        this.failure = thrown;
        Atomics.store(slots, FAILED, 1);
      }
      Atomics.add(slots, FINISHED, 1);
      Atomics.notify(slots, FINISHED);
    }
  }

  /** Blocks until there is a task to take. False once the board is closed. */
  awaitTask(): boolean {
    const { slots } = this;
    for (let posted = Atomics.load(slots, POSTED); posted !== CLOSED; posted = Atomics.load(slots, POSTED)) {
      if (Atomics.load(slots, TAKEN) < posted) return true;
      Atomics.wait(slots, POSTED, posted);
    }
    return false;
  }

  /** Blocks until all tasks have finished. False if one has failed. */
  awaitFinish(): boolean {
    const { slots } = this;
    for (let done = Atomics.load(slots, FINISHED); done < slots[POSTED]; done = Atomics.load(slots, FINISHED))
      Atomics.wait(slots, FINISHED, done);
    return Atomics.load(slots, FAILED) === 0;
  }

  /** A further thread calls it once it has loaded. */
  join(): void {
    Atomics.add(this.slots, JOINED, 1);
    Atomics.notify(this.slots, JOINED);
  }

  /** Blocks until so many threads have joined, or until none has for that long. */
  awaitThreads(count: number, milliseconds: number): void {
    const { slots } = this;
    for (let joined = Atomics.load(slots, JOINED); joined < count; joined = Atomics.load(slots, JOINED))
      if (Atomics.wait(slots, JOINED, joined, milliseconds) === 'timed-out') return;
  }

  close(): void {
    Atomics.store(this.slots, POSTED, CLOSED);
    Atomics.notify(this.slots, POSTED);
  }

  private take(): number | undefined {
    const { slots } = this;
    for (let task = Atomics.load(slots, TAKEN); task < Atomics.load(slots, POSTED); task = Atomics.load(slots, TAKEN))
      if (Atomics.compareExchange(slots, TAKEN, task, task + 1) === task) return task;
    return undefined;
  }
}
