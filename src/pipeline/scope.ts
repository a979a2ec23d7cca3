import {
  concatAll,
  concatMap,
  connect,
  dematerialize,
  from,
  fromEvent,
  materialize,
  Observable,
  type ObservableInput,
  type OperatorFunction,
  of,
  pipe,
  takeUntil,
} from 'rxjs';

/** Gives a resource back. `failure` is the error that ended the stream, if one did. */
export type Release = (failure?: unknown) => unknown;

/** The lifetime of one subscription. Threads, locks, servers and encoders are all released through one. */
export interface Scope {
  /** Fires when the subscriber leaves before the end. */
  readonly left: AbortSignal;
  /**
   * Releases run last first, and all of them run even if one fails. The reason of `interruption` counts as no failure
   * for this release, and an error of the release takes its place.
   */
  defer(release: Release, interruption?: AbortSignal): void;
  /** Has the releases wait for work that cannot be cancelled, such as writing a file. */
  waitFor<T>(work: Promise<T>): Promise<T>;
}

/** The error that a stream ends with. It is boxed because anything may be thrown, even `undefined`. */
type Failure = { readonly error: unknown } | undefined;

/** The scope's resources are released however the stream ends, and before the subscriber hears of the end. */
function withScope<T>(streamOf: (scope: Scope) => Observable<T>): Observable<T> {
  return new Observable<T>((subscriber) => {
    const leaving = new AbortController();
    const releases: [Release, AbortSignal?][] = [];
    const working = new Set<Promise<unknown>>();
    const scope: Scope = {
      left: leaving.signal,
      defer: (release, interruption) => void releases.push([release, interruption]),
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
      for (const [release, interruption] of releases.splice(0).reverse()) {
        const earlier = interruption?.aborted && failure?.error === interruption.reason ? undefined : failure;
        try {
          await release(earlier?.error);
        } catch (error) {
          failure = earlier ?? { error };
        }
      }
      if (failure) subscriber.error(failure.error);
      else subscriber.complete();
    }

    subscriber.add(() => {
      if (!isClosing) leaving.abort();
      void close();
    });
    if (subscriber.closed) return;
    streamOf(scope)
      .pipe(takeUntil(fromEvent(scope.left, 'abort')))
      .subscribe({ next: (value) => subscriber.next(value), error: (error) => close({ error }), complete: close });
  });
}

/** Like RxJS's `using`, for resources that take time to get and to release. `open` makes the stream. */
export function scoped<T>(open: (scope: Scope) => Promise<Observable<T>>): Observable<T> {
  return withScope((scope) => from(scope.waitFor(open(scope))).pipe(concatAll()));
}

/** Like `concatMap`, but an error of the source waits for the values before it, so that their work is not lost. */
export function concatMapDelayError<T, R>(project: (value: T) => ObservableInput<R>): OperatorFunction<T, R> {
  return pipe(
    materialize(),
    concatMap((notification) => of(notification).pipe(dematerialize(), concatMap(project))),
  );
}

/** Like `scoped`, for an operator. It subscribes at once and queues what comes early, so a hot source loses nothing. */
export function scopedOperator<T, R>(open: (scope: Scope) => Promise<OperatorFunction<T, R>>): OperatorFunction<T, R> {
  return (source) =>
    withScope((scope) => {
      const opening = scope.waitFor(open(scope));
      return source.pipe(
        concatMapDelayError((value) => opening.then(() => value)),
        connect((values) => from(opening).pipe(concatMap((operator) => values.pipe(operator)))),
      );
    });
}

/** Fires when the first of those that are given does. */
export const anySignal = (...signals: (AbortSignal | undefined)[]): AbortSignal =>
  AbortSignal.any(signals.filter((signal) => signal !== undefined));
