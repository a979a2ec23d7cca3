import { isRight } from 'fp-ts/lib/Either.js';
import { type AnyCodec, type Field, isRecord } from './codec.js';
import { rewrite } from './walk.js';

/** Of plain data. Unlike `===` it tells −0 from 0, as the kernel's arithmetic can. */
function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  const entries = Object.entries(a);
  const other = b as Record<string, unknown>;
  return entries.length === Object.keys(b).length && entries.every(([key, entry]) => isSame(entry, other[key]));
}

function decodesTo(codec: AnyCodec, written: unknown, value: unknown): boolean {
  const result = codec.decode(written);
  return isRight(result) && isSame(result.right, value);
}

const tidyDefaults = new WeakMap<Field, unknown>();

function defaultOf(field: Field): unknown {
  if (field.presence === 'defaulted' && !tidyDefaults.has(field)) {
    const result = field.codec.decode(field.fallback);
    tidyDefaults.set(field, isRight(result) ? tidy(field.codec, result.right) : undefined);
  }
  return tidyDefaults.get(field);
}

/** The shortest way to write a decoded value: defaults are left out, and three equal numbers become one. */
export function tidy(codec: AnyCodec, value: unknown): unknown {
  return rewrite(codec, value, (partCodec, part) => {
    const { form } = partCodec;
    if (form.kind === 'either' && Array.isArray(part) && typeof part[0] === 'number') {
      return decodesTo(partCodec, part[0], part) ? part[0] : part;
    }
    if (form.kind !== 'record' || !isRecord(part)) return part;
    const isDefault = (key: string): boolean => key in form.fields && isSame(part[key], defaultOf(form.fields[key]));
    return Object.fromEntries(Object.entries(part).filter(([key]) => !isDefault(key)));
  });
}
