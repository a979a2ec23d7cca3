import { fromEvent, Observable, takeUntil } from 'rxjs';

/** Gives a resource back. `failure` is the error that ended the stream, if one did. */
export type Release = (failure?: unknown) => unknown;

/** The lifetime of one subscription. Threads, locks, servers and encoders are all released through one. */
export interface Scope {
  /** Fires when the subscriber leaves before the end. */
  readonly left: AbortSignal;
  /** Releases run last first, and all of them run even if one fails. */
  defer(release: Release): void;
  /** Has the releases wait for work that cannot be cancelled, such as writing a file. */
  waitFor<T>(work: Promise<T>): Promise<T>;
}

/** The error that a stream ends with. It is boxed because anything may be thrown, even `undefined`. */
type Failure = { readonly error: unknown } | undefined;

/**
 * Like RxJS's `using`, for resources that take time to get and to release. `open` makes the stream. Its resources are
 * released however that ends, and before the subscriber hears of the end.
 */
export function scoped<T>(open: (scope: Scope) => Promise<Observable<T>>): Observable<T> {
  return new Observable<T>((subscriber) => {
    const leaving = new AbortController();
    const releases: Release[] = [];
    const working = new Set<Promise<unknown>>();
    const scope: Scope = {
      left: leaving.signal,
      defer: (release) => void releases.push(release),
      waitFor(work) {
        working.add(work);
        return work.finally(() => working.delete(work));
      },
    };

    let isClosing = false;
    async function close(failure?: Failure): Promise<void> {
      if (isClosing) return;
      isClosing = true;
      while (working.size > 0) await Promise.allSettled(working);
      for (let release = releases.pop(); release; release = releases.pop()) {
        try {
          await release(failure?.error);
        } catch (error) {
          failure ??= { error };
        }
      }
      if (failure) subscriber.error(failure.error);
      else subscriber.complete();
    }

    const observer = {
      next: (value: T) => subscriber.next(value),
      error: (error: unknown) => void close({ error }),
      complete: () => void close(),
    };
    scope.waitFor(open(scope)).then((stream) => {
      if (!subscriber.closed) stream.pipe(takeUntil(fromEvent(scope.left, 'abort'))).subscribe(observer);
    }, observer.error);
    return () => {
      if (!isClosing) leaving.abort();
      void close();
    };
  });
}

/** Fires when the first of those that are given does. */
export const anySignal = (...signals: (AbortSignal | undefined)[]): AbortSignal =>
  AbortSignal.any(signals.filter((signal) => signal !== undefined));
