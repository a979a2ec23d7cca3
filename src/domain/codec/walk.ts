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
export function delegateOf({ form }: AnyCodec, value: unknown): AnyCodec | undefined {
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
 * for every codec that reads it. Parts that are left alone are shared, and those that no codec knows are skipped.
 */
export function rewrite<A>(codec: AnyCodec, value: A, change: Visitor<unknown>, path: Path = []): A {
  const delegate = delegateOf(codec, value);
  let result: unknown = value;
  if (delegate) {
    result = rewrite(delegate, value, change, path);
  } else if (codec.form.kind !== 'leaf' && (Array.isArray(value) || isRecord(value))) {
    const before = Object.entries(value);
    const after = before.map(([key, entry]) => {
      const inner = entryCodec(codec, key);
      return inner ? rewrite(inner, entry, change, [...path, key]) : entry;
    });
    if (after.some((entry, index) => !Object.is(entry, before[index][1]))) {
      result = Array.isArray(value) ? after : Object.fromEntries(before.map(([key], index) => [key, after[index]]));
    }
  }
  return change(codec, result, path) as A;
}

/** Shows `visit` every part of `value`, with the codec that reads it. */
export function walk(codec: AnyCodec, value: unknown, visit: Visitor<void>): void {
  rewrite(codec, value, (partCodec, part, path) => {
    visit(partCodec, part, path);
    return part;
  });
}
