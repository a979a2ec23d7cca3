import { isLeft } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { type AnyCodec, Codec, type Decoded, type Fields, isRecord, mismatch, type Written } from './codec.js';
import { oneOf } from './leaves.js';

type KeysWith<F extends Fields, P> = { [K in keyof F]: F[K]['presence'] extends P ? K : never }[keyof F];
type Flat<T> = { [K in keyof T]: T[K] } & {};

export type DecodedFields<F extends Fields> = Flat<
  { readonly [K in KeysWith<F, 'required' | 'defaulted'>]: Decoded<F[K]['codec']> } & {
    readonly [K in KeysWith<F, 'optional'>]?: Decoded<F[K]['codec']>;
  }
>;

export type WrittenFields<F extends Fields> = Flat<
  { readonly [K in KeysWith<F, 'required'>]: Written<F[K]['codec']> } & {
    readonly [K in KeysWith<F, 'optional' | 'defaulted'>]?: Written<F[K]['codec']>;
  }
>;

/** Every entry's value, or the errors of all that failed. */
function collect<A>(
  results: readonly (readonly [string, t.Validation<unknown>])[],
  build: (entries: [string, unknown][]) => unknown,
): t.Validation<A> {
  const errors = results.flatMap(([, result]) => (isLeft(result) ? result.left : []));
  if (errors.length > 0) return t.failures(errors);
  return t.success(build(results.map(([key, result]) => [key, isLeft(result) ? undefined : result.right])) as A);
}

function validateAt(codec: AnyCodec, key: string, value: unknown, context: t.Context): [string, t.Validation<unknown>] {
  return [key, codec.validate(value, t.appendContext(context, key, codec, value))];
}

/** An object with known keys. The decoded one has them in the order of `fields`, so equal scenes print equally. */
export function record<F extends Fields>(doc: string, fields: F): Codec<DecodedFields<F>, WrittenFields<F>> {
  const entries = Object.entries(fields);
  const validate: t.Validate<unknown, DecodedFields<F>> = (value, context) => {
    if (!isRecord(value)) return mismatch(value, context, 'an object');
    const results = entries.flatMap(([key, { codec, presence, fallback }]): [string, t.Validation<unknown>][] => {
      const given = value[key] === undefined ? fallback : value[key];
      if (given !== undefined) return [validateAt(codec, key, given, context)];
      if (presence === 'optional') return [];
      return [[key, t.failure(given, t.appendContext(context, key, codec), `is missing; expected ${codec.name}`)]];
    });
    return collect(results, Object.fromEntries);
  };
  return new Codec('an object', { kind: 'record', fields }, validate, doc);
}

export function list<C extends AnyCodec>(item: C): Codec<readonly Decoded<C>[], readonly Written<C>[]> {
  return new Codec(`a list, each ${item.name}`, { kind: 'list', item }, (value, context) => {
    if (!Array.isArray(value)) return mismatch<readonly Decoded<C>[]>(value, context, 'a list');
    const results = value.map((entry, index) => validateAt(item, String(index), entry, context));
    return collect(results, (entries) => entries.map(([, entry]) => entry));
  });
}

type ByName<T> = Readonly<Record<string, T>>;

/** An object whose keys the user chooses. */
export function dictionary<C extends AnyCodec>(item: C): Codec<ByName<Decoded<C>>, ByName<Written<C>>> {
  return new Codec(`an object of names, each ${item.name}`, { kind: 'dictionary', item }, (value, context) => {
    if (!isRecord(value)) return mismatch<ByName<Decoded<C>>>(value, context, 'an object');
    const results = Object.entries(value).map(([key, entry]) => validateAt(item, key, entry, context));
    return collect(results, Object.fromEntries);
  });
}

type Table = Readonly<Record<string, AnyCodec>>;
export type DecodedVariant<T extends Table> = { [K in keyof T]: Flat<{ readonly type: K } & Decoded<T[K]>> }[keyof T];
export type WrittenVariant<T extends Table, D = never> = {
  [K in keyof T]: Flat<(K extends D ? { readonly type?: K } : { readonly type: K }) & Written<T[K]>>;
}[keyof T];

/** One of several records, told apart by `type`. With a `fallback`, `type` may be left out. */
export function variants<T extends Table, D extends keyof T & string = never>(
  table: T,
  fallback?: D,
): Codec<DecodedVariant<T>, WrittenVariant<T, D>> {
  const tag = oneOf(...Object.keys(table));
  return new Codec('an object', { kind: 'variants', variants: table, fallback }, (value, context) => {
    if (!isRecord(value)) return mismatch<DecodedVariant<T>>(value, context, `an object whose type is ${tag.name}`);
    const type = tag.validate(value.type ?? fallback, t.appendContext(context, 'type', tag, value.type));
    if (isLeft(type)) return type;
    const body = table[type.right].validate(value, context);
    return isLeft(body) ? body : t.success({ type: type.right, ...(body.right as object) } as DecodedVariant<T>);
  });
}

type JsonKind = 'number' | 'string' | 'boolean' | 'list' | 'object';

/** Alternatives told apart by the kind of JSON value, so that an error speaks of the one that was meant. */
export function byKind<T extends Partial<Record<JsonKind, AnyCodec>>>(
  name: string,
  table: T,
): Codec<Decoded<Extract<T[keyof T], AnyCodec>>, Written<Extract<T[keyof T], AnyCodec>>> {
  type A = Decoded<Extract<T[keyof T], AnyCodec>>;
  const choose = (value: unknown): AnyCodec | undefined =>
    table[(Array.isArray(value) ? 'list' : typeof value) as JsonKind];
  const options = [...new Set(Object.values(table))];
  return new Codec(name, { kind: 'either', options, choose }, (value, context) => {
    const chosen = choose(value);
    return chosen ? (chosen.validate(value, context) as t.Validation<A>) : mismatch<A>(value, context, name);
  });
}

/** Gives a codec a heading of its own in the schema and the reference, and lets it contain itself. */
export function named<A, W>(name: string, doc: string, define: () => Codec<A, W>): Codec<A, W> {
  let defined: Codec<A, W> | undefined;
  const resolve = (): Codec<A, W> => {
    defined ??= define();
    return defined;
  };
  return new Codec(name, { kind: 'named', resolve }, (value, context) => resolve().validate(value, context), doc);
}

/** Adds a rule that spans fields. `fault` returns the field to blame and what is wrong with it. */
export function checked<A, W>(
  codec: Codec<A, W>,
  fault: (value: A) => readonly [field: string, message: string] | undefined,
): Codec<A, W> {
  const validate: t.Validate<unknown, A> = (value, context) => {
    const result = codec.validate(value, context);
    const found = isLeft(result) ? undefined : fault(result.right);
    return found ? t.failure(value, t.appendContext(context, found[0], codec), found[1]) : result;
  };
  return new Codec(codec.name, codec.form, validate, codec.doc);
}
