import { isObservable, type Observable } from 'rxjs';

/** One value a frame. An iterable is asked for each when it is due; what an observable sends early waits in a queue. */
export type Series<T> = Observable<T> | Iterable<T> | AsyncIterable<T>;

export function isSeries<T>(value: unknown): value is Series<T> {
  if (typeof value !== 'object' || value === null) return false;
  return isObservable(value) || Symbol.iterator in value || Symbol.asyncIterator in value;
}

async function* queued<T>(source: Observable<T>, signal?: AbortSignal): AsyncGenerator<T> {
  const queue: T[] = [];
  let end: { readonly error: unknown } | 'complete' | undefined;
  let wake = (): void => {};
  const onAbort = (): void => wake();
  const finish = (how: typeof end): void => {
    end = how;
    wake();
  };
  signal?.addEventListener('abort', onAbort);
  const subscription = source.subscribe({
    next(value): void {
      queue.push(value);
      wake();
    },
    error: (error) => finish({ error }),
    complete: () => finish('complete'),
  });
  try {
    for (;;) {
      signal?.throwIfAborted();
      if (queue.length > 0) yield queue.shift() as T;
      else if (end === 'complete') return;
      else if (end) throw end.error;
      else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    subscription.unsubscribe();
  }
}

/** The values of a series, one at a time. `signal` ends a wait for an observable that has fallen silent. */
export async function* valuesOf<T>(series: Series<T>, signal?: AbortSignal): AsyncGenerator<T> {
  yield* isObservable(series) ? queued(series as Observable<T>, signal) : series;
}
