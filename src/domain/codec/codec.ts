import * as t from 'io-ts';

/** What a codec accepts, as data: unknown keys, the JSON Schema and the scene reference are all read from it. */
export type Form =
  | { readonly kind: 'leaf'; readonly schema: Readonly<Record<string, unknown>> }
  | { readonly kind: 'list'; readonly item: AnyCodec }
  | { readonly kind: 'dictionary'; readonly item: AnyCodec }
  | { readonly kind: 'record'; readonly fields: Fields }
  | { readonly kind: 'variants'; readonly variants: Readonly<Record<string, AnyCodec>>; readonly fallback?: string }
  | { readonly kind: 'either'; readonly options: readonly AnyCodec[]; choose(value: unknown): AnyCodec | undefined }
  | { readonly kind: 'named'; resolve(): AnyCodec };

/**
 * An io-ts codec that can describe itself. `A` is the decoded value, with defaults filled in and shorthands spelled
 * out; `W` is what a person may write. Every decoded value is also a written one, so encoding changes nothing.
 */
export class Codec<A, W = A> extends t.Type<A, W, unknown> {
  constructor(
    name: string,
    readonly form: Form,
    validate: t.Validate<unknown, A>,
    /** What the thing is, for the reference. */
    readonly doc: string = '',
  ) {
    super(
      name,
      (value): value is A => validate(value, [])._tag === 'Right',
      validate,
      (value) => value as unknown as W,
    );
  }
}

/** Any codec, seen from code that only walks or runs it. */
export interface AnyCodec extends t.Decoder<unknown, unknown> {
  readonly _A: unknown;
  readonly _O: unknown;
  readonly form: Form;
  readonly doc: string;
}

export type Presence = 'required' | 'optional' | 'defaulted';

export interface Field<C extends AnyCodec = AnyCodec, P extends Presence = Presence> {
  readonly codec: C;
  readonly presence: P;
  readonly doc: string;
  readonly fallback?: unknown;
}

export type Fields = Readonly<Record<string, Field>>;

export type Decoded<C extends AnyCodec> = C['_A'];
export type Written<C extends AnyCodec> = C['_O'];

export function required<C extends AnyCodec>(codec: C, doc: string): Field<C, 'required'> {
  return { codec, presence: 'required', doc };
}

export function optional<C extends AnyCodec>(codec: C, doc: string): Field<C, 'optional'> {
  return { codec, presence: 'optional', doc };
}

export function defaulted<C extends AnyCodec>(codec: C, fallback: Written<C>, doc: string): Field<C, 'defaulted'> {
  return { codec, presence: 'defaulted', doc, fallback };
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** A value as an error message quotes it. */
export function show(value: unknown): string {
  const text =
    typeof value === 'number' || typeof value === 'bigint' ? String(value) : (JSON.stringify(value) ?? 'nothing');
  return text.length > 40 ? `${text.slice(0, 37)}...` : text;
}

export function mismatch<A>(value: unknown, context: t.Context, expected: string): t.Validation<A> {
  return t.failure(value, context, `expected ${expected}, found ${show(value)}`);
}
