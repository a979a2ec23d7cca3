// Results that carry the problems of bad input as values, so that independent steps can report theirs together.
import { type Either, isLeft, left, right } from 'fp-ts/lib/Either.js';
import type { TaskEither } from 'fp-ts/lib/TaskEither.js';
import { InputError, type Problem } from './errors.js';

/** A value, or all the problems that stand in its way. */
export type Checked<A> = Either<readonly Problem[], A>;

/** Work that gives a `Checked` value once it is called. It rejects only for a bug. */
export type CheckedTask<A> = TaskEither<readonly Problem[], A>;

export const failure = (problem: Problem): Checked<never> => left([problem]);

/** `value`, provided that there are no `problems`. */
export const unless = <A>(problems: readonly Problem[], value: A): Checked<A> =>
  problems.length > 0 ? left(problems) : right(value);

export const problemsOf = (result: Checked<unknown>): readonly Problem[] => (isLeft(result) ? result.left : []);

/** Applicative validation: all the values, or the problems of every result that failed, and not only of the first. */
export function all<const T extends readonly unknown[]>(
  results: { readonly [K in keyof T]: Checked<T[K]> },
): Checked<T> {
  const values = results.map((result) => (isLeft(result) ? undefined : result.right));
  return unless(results.flatMap(problemsOf), values as unknown as T);
}

/** The boundary of a format. Parsers and file sources bail out by throwing an `InputError`, which becomes a value here. */
export function catching<A>(read: () => Checked<A> | Promise<Checked<A>>): CheckedTask<A> {
  return async () => {
    try {
      return await read();
    } catch (thrown) {
      if (thrown instanceof InputError) return left(thrown.problems);
      throw thrown;
    }
  };
}

/** The boundary of the library, whose users get one `InputError` that lists every problem. */
export function orThrow<A>(result: Checked<A>): A {
  if (isLeft(result)) throw new InputError(result.left);
  return result.right;
}
