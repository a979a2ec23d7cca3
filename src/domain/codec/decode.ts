import { type Either, isLeft, left } from 'fp-ts/lib/Either.js';
import { InputError, type Place, type Problem, type Warn } from '../errors.js';
import { LIMITS } from '../limits.js';
import { type AnyCodec, type Decoded, isRecord } from './codec.js';
import { didYouMean, nearest } from './nearest.js';
import { delegateOf, fieldOf, type Path, walk } from './walk.js';

export type PlaceOf = (path: Path) => Place | undefined;

export interface ValueOptions {
  /** Hears of keys that the codec does not know. */
  readonly warn?: Warn;
  /** Where in a file each part of the value was written. */
  readonly placeOf?: PlaceOf;
}

export function problemAt(path: Path, message: string, placeOf?: PlaceOf): Problem {
  return { ...(path.length > 0 && { field: fieldOf(path) }), ...placeOf?.(path), message };
}

/** Also true of a value that contains itself, which a program can build. */
function isTooDeep(value: unknown, levels: number): boolean {
  if (!Array.isArray(value) && !isRecord(value)) return false;
  const entries: readonly unknown[] = Array.isArray(value) ? value : Object.values(value);
  return levels === 0 || entries.some((entry) => isTooDeep(entry, levels - 1));
}

function warnOfUnknownKeys(codec: AnyCodec, value: unknown, warn: Warn, placeOf?: PlaceOf): void {
  const tagged = new Set<unknown>();
  const records: [keys: string[], part: Readonly<Record<string, unknown>>, path: Path][] = [];
  walk(codec, value, (partCodec, part, path) => {
    if (!isRecord(part)) return;
    if (partCodec.form.kind === 'record') records.push([Object.keys(partCodec.form.fields), part, path]);
    if (partCodec.form.kind === 'variants' && delegateOf(partCodec, part)) tagged.add(part);
  });
  for (const [keys, part, path] of records) {
    for (const key of Object.keys(part)) {
      if (keys.includes(key) || part[key] === undefined || (key === 'type' && tagged.has(part))) continue;
      const hint = didYouMean(key, keys) || (keys.length > 0 ? `; the nearest known is "${nearest(key, keys)}"` : '');
      warn(problemAt([...path, key], `unknown key, ignored${hint}`, placeOf));
    }
  }
}

/** A plain value as `codec` reads it, or all that is wrong with it. */
export function decodeValue<C extends AnyCodec>(
  codec: C,
  value: unknown,
  { warn, placeOf }: ValueOptions = {},
): Either<InputError, Decoded<C>> {
  if (isTooDeep(value, LIMITS.nesting)) {
    return left(new InputError(problemAt([], `values are nested more than ${LIMITS.nesting} deep`, placeOf)));
  }
  if (warn) warnOfUnknownKeys(codec, value, warn, placeOf);
  const result = codec.decode(value);
  if (!isLeft(result)) return result;
  const problems = result.left.map(({ context, message = 'is not valid' }) =>
    problemAt(
      context.slice(1).map(({ key }) => key),
      message,
      placeOf,
    ),
  );
  return left(new InputError(problems));
}

/** The same, for code that throws. */
export function decodeOrThrow<C extends AnyCodec>(codec: C, value: unknown, options?: ValueOptions): Decoded<C> {
  const result = decodeValue(codec, value, options);
  if (isLeft(result)) throw result.left;
  return result.right;
}
