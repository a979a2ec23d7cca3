import { type Options, Tinypool } from 'tinypool';

/** A Tinypool of a fixed size, in which a thread that ends for any reason rejects its tasks and is replaced. */
export class ThreadPool {
  private readonly pool: Tinypool;
  private readonly watched = new WeakSet<object>();

  constructor(module: URL, threads: number, options: Options = {}) {
    this.pool = new Tinypool({
      filename: module.href,
      minThreads: threads,
      maxThreads: threads,
      // The caller's flags, such as --input-type or a loader, are not meant for these threads.
      execArgv: [],
      // With a limit, a thread that is slow to end on a busy machine is an unhandled rejection.
      terminateTimeout: 0,
      ...options,
    });
    // A thread that fails also rejects its tasks, which is where that is reported.
    this.pool.on('error', () => {});
    this.watch();
  }

  /** Gives `task` to the module's export of that `name`. */
  run<Result>(task: unknown, name = 'default'): Promise<Result> {
    return this.pool.run(task, { name });
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  /** Tinypool hears of a thread's error but not of its exit, and would wait for its results for ever. */
  private watch(): void {
    for (const thread of this.pool.threads) {
      if (this.watched.has(thread)) continue;
      this.watched.add(thread);
      thread.on('exit', (code: number) => {
        if (this.pool.threads.includes(thread)) thread.emit('error', new Error(`its thread ended with status ${code}`));
        this.watch();
      });
    }
  }
}
