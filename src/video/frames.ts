import { concatMap, defer, EMPTY, type Observable, type OperatorFunction, of, repeat } from 'rxjs';
import { scoped } from '../pipeline/scope.js';
import { openSteps, type Step } from '../pipeline/step.js';
import { type Series, valuesOf } from './series.js';

/**
 * Sends each value of a series through `render` and then through `publish`, as a stream of its own. The next value is
 * asked for only when that has completed, so an encoder in `publish` holds the renderer back.
 *
 * ```ts
 * frames(scenes, pipe(decodeScene(), buildBvh(), rounds(), last()), [encodeVideo('film.mp4')]);
 * ```
 */
export function frames<T, F>(
  series: Series<T>,
  render: OperatorFunction<T, F>,
  publish: readonly (Step<F> | undefined)[] = [],
): Observable<F> {
  return scoped(async (scope) => {
    const values = valuesOf(series, scope.left);
    scope.defer(() => values.return(undefined));
    const steps = await openSteps(publish, scope);
    let isDone = false;
    return defer(() => values.next()).pipe(
      concatMap(({ done = false, value }) => {
        isDone = done;
        return done ? EMPTY : steps.reduce((stream, step) => stream.pipe(step), of(value).pipe(render));
      }),
      repeat({ delay: () => (isDone ? EMPTY : of(0)) }),
    );
  });
}
