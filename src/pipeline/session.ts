import { Observable, type Subscription } from 'rxjs';
import { type Warn, withoutRepeats } from '../domain/errors.js';
import type { Workers } from '../executors/executor.js';
import { farmPool } from '../executors/farm/index.js';
import { localPool } from '../executors/pool.js';
import type { SceneSource } from '../stages/decode-scene/options.js';
import type { LiveView } from '../viewer/live-view.js';
import type { ArrayDigests } from './checkpoint/fingerprint.js';
import type { RenderOptions } from './options.js';
import { type Stages, withStages } from './stages.js';

/** What all the pictures of one call have in common. */
export interface Session {
  readonly source: SceneSource;
  readonly options: RenderOptions;
  readonly stages: Stages;
  readonly workers: Workers;
  /** `performance.now()` at the call. */
  readonly started: number;
  readonly warn: Warn;
  readonly warnings: ReadonlySet<string>;
  readonly digests: ArrayDigests;
  readonly view?: LiveView;
  /** Adds to what is undone when the session ends, last first. `undo` hears of the error that ended it, if one did. */
  onClose(undo: (failure?: unknown) => Promise<void>): void;
}

/** Fires when the caller's signal does, or the live page asks to stop. */
export function stopSignal({ options: { signal }, view }: Session): AbortSignal | undefined {
  return signal && view ? AbortSignal.any([signal, view.stopped]) : (signal ?? view?.stopped);
}

export function openSession(
  source: SceneSource,
  options: RenderOptions,
): Session & { close(failure?: unknown): Promise<void> } {
  const warnings = new Set<string>();
  const warn = withoutRepeats(options.onWarning, warnings);
  const { farm, threads } = options;
  const workers = farm === undefined ? localPool(threads) : farmPool(farm, { ...options, onWarning: warn });
  const undos: ((failure?: unknown) => Promise<void>)[] = [() => workers.close()];
  return {
    source,
    options,
    stages: withStages(options.stages),
    workers,
    started: performance.now(),
    warnings,
    warn,
    digests: new WeakMap(),
    onClose: (undo) => void undos.push(undo),
    async close(failure): Promise<void> {
      for (let undo = undos.pop(); undo; undo = undos.pop()) await undo(failure);
    },
  };
}

/**
 * Gives each subscriber a session. `prepare` may take resources; they are given back however the stream ends, and
 * before it says so, even if the subscriber leaves while `prepare` is still at work.
 */
export function inSession<T>(
  source: SceneSource,
  options: RenderOptions,
  prepare: (session: Session) => Promise<Observable<T>>,
): Observable<T> {
  return new Observable<T>((subscriber) => {
    const session = openSession(source, options);
    const fail = (error: unknown): void =>
      void session
        .close(error)
        .finally(() => subscriber.error(error))
        .catch(() => {});
    let inner: Subscription | undefined;
    const preparing = Promise.resolve(session.workers.connect?.()).then(() => prepare(session));
    const prepared = preparing.then((stream) => {
      if (subscriber.closed) return;
      inner = stream.subscribe({
        next: (value) => subscriber.next(value),
        error: fail,
        complete: () => void session.close().then(() => subscriber.complete(), fail),
      });
    }, fail);
    return () => {
      inner?.unsubscribe();
      prepared.then(() => session.close()).catch(() => {});
    };
  });
}
