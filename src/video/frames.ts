import { concatMap, defer, EMPTY, isObservable, type Observable, type OperatorFunction, of, repeat } from 'rxjs';
import { concatMapDelayError, type Scope, scoped, scopedOperator } from '../pipeline/scope.js';
import { openSteps, type Step } from '../pipeline/step.js';
import { type Series, valuesOf } from './series.js';

/**
 * Sends each value of a series through `render` and then through `publish`, as a stream of its own. The next value is
 * asked for only when that has completed, so an encoder in `publish` holds the renderer back.
 *
 * ```ts
 * const render = pipe(decodeScene(), buildBvh(), rounds(), last());
 * frames(scenes, render, [encodeVideo('film.mp4')]);
 * ```
 */
export function frames<T, F>(
  series: Series<T>,
  render: OperatorFunction<T, F>,
  publish: readonly (Step<F> | undefined)[] = [],
): Observable<F> {
  const open = async (scope: Scope): Promise<OperatorFunction<T, F>> => {
    const steps = await openSteps(publish, scope);
    return concatMapDelayError((value) => steps.reduce((stream, step) => stream.pipe(step), of(value).pipe(render)));
  };
  if (isObservable(series)) return series.pipe(scopedOperator(open));
  return scoped(async (scope) => {
    const values = valuesOf(series);
    scope.defer(() => values.return(undefined));
    const operator = await open(scope);
    let isDone = false;
    return defer(() => values.next()).pipe(
      concatMap(({ done = false, value }) => {
        isDone = done;
        return done ? EMPTY : of(value).pipe(operator);
      }),
      repeat({ delay: () => (isDone ? EMPTY : of(0)) }),
    );
  });
}
