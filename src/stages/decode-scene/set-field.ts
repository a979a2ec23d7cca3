import { isLeft, map, right } from 'fp-ts/lib/Either.js';
import { type Checked, failure, unless } from '../../domain/checked.js';
import { isRecord } from '../../domain/codec/codec.js';
import type { Problem } from '../../domain/errors.js';

export type Fields = Readonly<Record<string, unknown>>;

/** One word given for a list of words is a list of one. */
function fitted(value: unknown, current: unknown): unknown {
  const wantsWords = Array.isArray(current) && current.every((item) => typeof item === 'string');
  return wantsWords && typeof value === 'string' ? [value] : value;
}

/** A copy of `root` with the field at a path such as `shapes[2].radius` replaced. Missing objects are made. */
function setField(root: unknown, field: string, value: unknown): Checked<unknown> {
  function replace(current: unknown, [key, ...rest]: readonly string[]): Checked<unknown> {
    if (key === undefined) return right(fitted(value, current));
    if (Array.isArray(current)) {
      const index = Number(key);
      if (!Number.isInteger(index) || index < 0 || index > current.length) {
        return failure({ field, message: `"${key}" is not a place in a list of ${current.length}` });
      }
      return map((entry) => current.toSpliced(index, 1, entry))(replace(current[index], rest));
    }
    if (current !== undefined && !isRecord(current)) {
      return failure({ field, message: `has no "${key}" to set: what is before it is ${JSON.stringify(current)}` });
    }
    const old = current && Object.hasOwn(current, key) ? current[key] : undefined;
    return map((entry) => ({ ...current, [key]: entry }))(replace(old, rest));
  }
  const path = field.split(/[.[\]]+/).filter(Boolean);
  return path.length > 0
    ? replace(root, path)
    : failure({ message: 'a field to set needs a name, such as camera.fov' });
}

/** `root` with all the `fields` set, in their order. One that cannot be set does not keep the others from being tried. */
export function setFields(root: Fields, fields: Fields): Checked<Fields> {
  let edited = root;
  const problems: Problem[] = [];
  for (const [field, value] of Object.entries(fields)) {
    const result = setField(edited, field, value);
    if (isLeft(result)) problems.push(...result.left);
    else edited = result.right as Fields;
  }
  return unless(problems, edited);
}
