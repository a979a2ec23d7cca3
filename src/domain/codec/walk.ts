import { type AnyCodec, isRecord } from './codec.js';

/** The keys and indices that lead from a document's root to one of its values. */
export type Path = readonly string[];

/** A path as messages write it: `shapes[2].radius`. */
export function fieldOf(path: Path): string {
  const step = (key: string, index: number): string => {
    if (/^\d+$/.test(key)) return `[${key}]`;
    if (!/^[\p{L}_$][\p{L}\d_$-]*$/u.test(key)) return `[${JSON.stringify(key)}]`;
    return index === 0 ? key : `.${key}`;
  };
  return path.map(step).join('');
}

/** The codec that reads `value` in this one's place, if this one only chooses or names another. */
function delegateOf({ form }: AnyCodec, value: unknown): AnyCodec | undefined {
  if (form.kind === 'named') return form.resolve();
  if (form.kind === 'either') return form.choose(value);
  if (form.kind !== 'variants' || !isRecord(value)) return undefined;
  const type = value.type ?? form.fallback;
  return typeof type === 'string' && Object.hasOwn(form.variants, type) ? form.variants[type] : undefined;
}

/** The codec of the entry `key` of a list, dictionary or record. */
function entryCodec({ form }: AnyCodec, key: string): AnyCodec | undefined {
  if (form.kind === 'list' || form.kind === 'dictionary') return form.item;
  return form.kind === 'record' && Object.hasOwn(form.fields, key) ? form.fields[key].codec : undefined;
}

export type Visitor<R> = (codec: AnyCodec, value: unknown, path: Path) => R;

/**
 * `value` with each of its parts replaced by what `change` makes of it, inner parts first. `change` sees a part once
 * for every codec that reads it. Parts that are left alone are shared, and leaves and unknown keys are skipped.
 */
export function rewrite<A>(codec: AnyCodec, value: A, change: Visitor<unknown>, path: Path = []): A {
  if (codec.form.kind === 'leaf') return value;
  const delegate = delegateOf(codec, value);
  let result: unknown = value;
  if (delegate) {
    result = rewrite(delegate, value, change, path);
  } else if (Array.isArray(value) || isRecord(value)) {
    const entries = value as Record<string, unknown>;
    const changed = new Map<string, unknown>();
    for (const key of Object.keys(value)) {
      const inner = entryCodec(codec, key);
      const entry =
        inner && inner.form.kind !== 'leaf' ? rewrite(inner, entries[key], change, [...path, key]) : entries[key];
      if (!Object.is(entry, entries[key])) changed.set(key, entry);
    }
    if (changed.size > 0) {
      const fresh = Object.fromEntries(changed);
      result = Array.isArray(value) ? Object.assign([...value], fresh) : { ...value, ...fresh };
    }
  }
  return change(codec, result, path) as A;
}

/** Shows `visit` every part of `value`, with the codec that reads it, in the order of `rewrite`. */
export function walk(codec: AnyCodec, value: unknown, visit: Visitor<void>, path: Path = []): void {
  if (codec.form.kind === 'leaf') return;
  const delegate = delegateOf(codec, value);
  if (delegate) {
    walk(delegate, value, visit, path);
  } else if (Array.isArray(value) || isRecord(value)) {
    for (const key of Object.keys(value)) {
      const inner = entryCodec(codec, key);
      if (inner && inner.form.kind !== 'leaf')
        walk(inner, (value as Record<string, unknown>)[key], visit, [...path, key]);
    }
  }
  visit(codec, value, path);
}
