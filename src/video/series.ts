import { EventEmitter, on } from 'node:events';
import { isObservable, materialize, type Observable } from 'rxjs';

/** One value a frame. An iterable is asked for each when it is due; what an observable sends early waits in a queue. */
export type Series<T> = Observable<T> | Iterable<T> | AsyncIterable<T>;

export function isSeries<T>(value: unknown): value is Series<T> {
  if (typeof value !== 'object' || value === null) return false;
  return isObservable(value) || Symbol.iterator in value || Symbol.asyncIterator in value;
}

async function* queued<T>(source: Observable<T>, signal?: AbortSignal): AsyncGenerator<T> {
  signal?.throwIfAborted();
  const emitter = new EventEmitter();
  const queue = on(emitter, 'notification', { signal });
  const subscription = source.pipe(materialize()).subscribe((each) => emitter.emit('notification', each));
  try {
    for await (const [{ kind, value, error }] of queue) {
      signal?.throwIfAborted();
      if (kind === 'C') return;
      if (kind === 'E') throw error;
      yield value;
    }
  } catch (error) {
    // The queue throws an error of its own in place of the signal's reason.
    throw signal?.aborted ? signal.reason : error;
  } finally {
    subscription.unsubscribe();
  }
}

/** The values of a series, one at a time. `signal` ends a wait for an observable that has fallen silent. */
export async function* valuesOf<T>(series: Series<T>, signal?: AbortSignal): AsyncGenerator<T> {
  yield* isObservable(series) ? queued(series as Observable<T>, signal) : series;
}
