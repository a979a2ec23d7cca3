import { type Options, Tinypool } from 'tinypool';

/** A Tinypool of a fixed size, in which a thread that ends for any reason rejects its tasks and is replaced. */
export class ThreadPool {
  private readonly pool: Tinypool;
  /** Each settles once its thread has loaded the module, or has ended. */
  private readonly starts = new WeakMap<object, Promise<unknown>>();
  private isClosed = false;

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
    // A destroyed Tinypool would start threads for the task, and nothing would end them.
    if (this.isClosed) return Promise.reject(new Error('its threads are closed'));
    return this.pool.run(task, { name });
  }

  /** Waits for threads that are still loading: Node never closes the files that an ended thread was reading. */
  async close(): Promise<void> {
    const { threads } = this.pool;
    for (const thread of threads) thread.ref?.();
    await Promise.all(threads.map((thread) => this.starts.get(thread)));
    this.isClosed = true;
    await this.pool.destroy();
  }

  private watch(): void {
    for (const thread of this.pool.threads) {
      if (this.starts.has(thread)) continue;
      const start = new Promise((settle) => {
        for (const event of ['message', 'exit']) thread.once(event, settle);
      });
      this.starts.set(thread, start);
      // By then Tinypool has started another in its place.
      thread.on('error', () => this.watch());
      // Tinypool hears of a thread's error but not of its exit, and would wait for its results for ever.
      thread.on('exit', (code: number) => {
        if (this.pool.threads.includes(thread)) thread.emit('error', new Error(`its thread ended with status ${code}`));
      });
    }
  }
}
