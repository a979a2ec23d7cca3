import { type Either, isLeft, left, mapLeft } from 'fp-ts/lib/Either.js';
import type { Context } from 'io-ts';
import { type Checked, failure, orThrow } from '../checked.js';
import { InputError, type Place, type Problem, type Warn } from '../errors.js';
import { LIMITS } from '../limits.js';
import { type AnyCodec, type Decoded, type Fields, isRecord } from './codec.js';
import { didYouMean, nearest } from './nearest.js';
import { fieldOf, type Path, walk } from './walk.js';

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
  const report = (keys: readonly string[], key: string, path: Path): void => {
    const hint = didYouMean(key, keys) || (keys.length > 0 ? `; the nearest known is "${nearest(key, keys)}"` : '');
    warn(problemAt([...path, key], `unknown key, ignored${hint}`, placeOf));
  };
  // A walk comes to a record just before the variants that it is one of, which read its `type`.
  let tagged: unknown;
  const unknownKeys: (readonly [fields: Fields, key: string, path: Path])[] = [];
  walk(codec, value, ({ form }, part, path) => {
    if (!isRecord(part)) return;
    if (form.kind === 'variants' && part === tagged) unknownKeys.pop();
    tagged = undefined;
    if (form.kind !== 'record') return;
    const isUnknown = (key: string): boolean => !Object.hasOwn(form.fields, key) && part[key] !== undefined;
    for (const key of Object.keys(part))
      if (key !== 'type' && isUnknown(key)) unknownKeys.push([form.fields, key, path]);
    if (!isUnknown('type')) return;
    unknownKeys.push([form.fields, 'type', path]);
    tagged = part;
  });
  for (const [fields, key, path] of unknownKeys) report(Object.keys(fields), key, path);
}

/** A plain value as `codec` reads it, or all that is wrong with it. */
export function checkValue<C extends AnyCodec>(
  codec: C,
  value: unknown,
  { warn, placeOf }: ValueOptions = {},
): Checked<Decoded<C>> {
  if (isTooDeep(value, LIMITS.nesting)) {
    return failure(problemAt([], `values are nested more than ${LIMITS.nesting} deep`, placeOf));
  }
  if (warn) warnOfUnknownKeys(codec, value, warn, placeOf);
  // Keeping track of places is half the work, so it is done only once there is a fault to place.
  const quick = codec.validate(value, []);
  const result = isLeft(quick) ? codec.decode(value) : quick;
  if (!isLeft(result)) return result;
  const pathOf = (context: Context): Path => context.slice(1).map(({ key }) => key);
  return left(result.left.map(({ context, message = 'is not valid' }) => problemAt(pathOf(context), message, placeOf)));
}

/** The same, with the problems in one error. */
export const decodeValue = <C extends AnyCodec>(
  codec: C,
  value: unknown,
  options?: ValueOptions,
): Either<InputError, Decoded<C>> =>
  mapLeft((problems: readonly Problem[]) => new InputError(problems))(checkValue(codec, value, options));

/** The same, for code that throws. */
export const decodeOrThrow = <C extends AnyCodec>(codec: C, value: unknown, options?: ValueOptions): Decoded<C> =>
  orThrow(checkValue(codec, value, options));
