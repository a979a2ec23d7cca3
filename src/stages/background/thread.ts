import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Warn } from '../../domain/errors.js';
import { receivePieces, sendPieces } from '../../runtime/pieces.js';
import type { InputOf, JobName, ResultOf } from './jobs.js';
import type { JobReport, JobRequest } from './worker.js';

/** worker.ts as scripts/bundle.js joins it, which starts in a third of the time that its hundreds of modules take. */
const ENTRY = new URL('../../bin/background.js', import.meta.url);
/** A thread that holds more is ended after its job. That frees its garbage, which would lie under the next peak. */
const MAX_HELD_BYTES = 128 << 20;
/** How long a thread waits for another job, as building follows decoding. */
const SPARE_MILLISECONDS = 500;

/** A worker thread that runs one job at a time. Between jobs it does not keep the process alive. */
export class BackgroundThread {
  private static spare?: BackgroundThread;
  // The caller's flags, such as --input-type or a loader, are not meant for this thread.
  private readonly worker = new Worker(ENTRY, { execArgv: [] });
  private readonly ended = new AbortController();
  private idle?: NodeJS.Timeout;
  private heldBytes = 0;

  private constructor() {
    this.worker.on('error', (error) => this.ended.abort(error));
    this.worker.on('exit', (code) => this.ended.abort(new Error(`its thread ended with status ${code}`)));
  }

  /** The thread that was last released, if it still waits, or a new one. */
  static acquire(): BackgroundThread {
    const { spare } = BackgroundThread;
    BackgroundThread.spare = undefined;
    clearTimeout(spare?.idle);
    return spare?.isAlive ? spare : new BackgroundThread();
  }

  get isAlive(): boolean {
    return !this.ended.signal.aborted;
  }

  /** Rejects with the signal's reason as soon as it aborts, and ends the thread in the middle of whatever it does. */
  async run<Name extends JobName>(
    name: Name,
    value: InputOf<Name>,
    warn?: Warn,
    signal?: AbortSignal,
  ): Promise<ResultOf<Name>> {
    const abort = (): void => this.ended.abort(signal?.reason);
    const ended = this.ended.signal;
    signal?.addEventListener('abort', abort);
    this.worker.ref();
    try {
      signal?.throwIfAborted();
      const input = await sendPieces(value, ended);
      this.worker.postMessage({ name, input } satisfies JobRequest, [input]);
      for await (const [report] of on(this.worker, 'message', { signal: ended }) as AsyncIterable<[JobReport]>) {
        if ('warning' in report) {
          warn?.(report.warning);
          continue;
        }
        this.heldBytes = report.heldBytes;
        return await receivePieces(report.result, ended);
      }
      throw ended.reason;
    } catch (thrown) {
      const cause = ended.aborted ? ended.reason : thrown;
      this.end();
      throw cause;
    } finally {
      signal?.removeEventListener('abort', abort);
      if (this.isAlive) this.worker.unref();
    }
  }

  /** Leaves the thread for the next `acquire`, unless it holds much memory. */
  async release(): Promise<void> {
    if (!this.isAlive) return;
    if (this.heldBytes > MAX_HELD_BYTES || BackgroundThread.spare?.isAlive) return this.end();
    BackgroundThread.spare = this;
    this.idle = setTimeout(() => this.end(), SPARE_MILLISECONDS).unref();
  }

  async end(): Promise<void> {
    this.ended.abort(new Error('its thread was ended'));
    await this.worker.terminate();
  }
}
