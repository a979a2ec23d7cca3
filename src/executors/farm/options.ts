import type { Warn } from '../../domain/errors.js';

/** How a render uses a farm. */
export interface FarmOptions {
  /** Seconds to go on waiting while there is no worker or Redis is away: by default 15 at the start, and 300 later. */
  readonly farmWait?: number;
  /** Ends any waiting. */
  readonly signal?: AbortSignal;
  /** Hears of workers that cannot be used, and of waits. */
  readonly onWarning?: Warn;
}

/** How a machine serves a farm. */
export interface WorkerOptions {
  /** 0 or less means all cores less that many. The default is 0. */
  readonly threads?: number;
  /** MiB for assets and built scenes that are kept for later work. The default is 4096. */
  readonly cache?: number;
  /** Hears a line for the log whenever something happens. */
  readonly onNote?: (line: string) => void;
}

/** A machine that is serving a farm. */
export interface FarmWorker {
  /** What a render's progress calls it. */
  readonly name: string;
  /** Leaves the farm. Work that it cannot finish in a few seconds is done again by another. */
  close(): Promise<void>;
}
