import { isRecord } from '../../domain/codec/codec.js';
import { InputError } from '../../domain/errors.js';

/** One word given for a list of words is a list of one. */
function fitted(value: unknown, current: unknown): unknown {
  const wantsWords = Array.isArray(current) && current.every((item) => typeof item === 'string');
  return wantsWords && typeof value === 'string' ? [value] : value;
}

/** A copy of `root` with the field at a path such as `shapes[2].radius` replaced. Missing objects are made. */
export function setField(root: unknown, field: string, value: unknown): unknown {
  const replace = (current: unknown, [key, ...rest]: readonly string[]): unknown => {
    if (key === undefined) return fitted(value, current);
    if (Array.isArray(current)) {
      const index = Number(key);
      if (!Number.isInteger(index) || index < 0 || index > current.length) {
        throw new InputError({ field, message: `"${key}" is not a place in a list of ${current.length}` });
      }
      return [...current.slice(0, index), replace(current[index], rest), ...current.slice(index + 1)];
    }
    if (current !== undefined && !isRecord(current)) {
      throw new InputError({
        field,
        message: `has no "${key}" to set: what is before it is ${JSON.stringify(current)}`,
      });
    }
    return { ...current, [key]: replace(current && Object.hasOwn(current, key) ? current[key] : undefined, rest) };
  };
  const path = field.split(/[.[\]]+/).filter(Boolean);
  if (path.length === 0) throw new InputError({ message: 'a field to set needs a name, such as camera.fov' });
  return replace(root, path);
}
