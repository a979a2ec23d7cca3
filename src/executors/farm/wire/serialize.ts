// Plain data as bytes: the length of a JSON text (32 bits, little-endian), the text, and then its typed arrays one
// after another. In the text a string that starts with $ stands for what JSON cannot express: an array, or −0, which
// can change a picture's bits.
import { createHash } from 'node:crypto';
import { right } from 'fp-ts/lib/Either.js';
import { Codec, isRecord, mismatch } from '../../../domain/codec/codec.js';
import { InputError, messageOf } from '../../../domain/errors.js';

const LENGTH_BYTES = 4;
const ARRAYS = { Uint8Array, Uint16Array, Uint32Array, Int32Array, Float32Array, Float64Array };
type ArrayName = keyof typeof ARRAYS;
type ArrayOf<N extends ArrayName> = (typeof ARRAYS)[N]['prototype'];

const nameOf = (value: unknown): ArrayName | undefined =>
  (Object.keys(ARRAYS) as ArrayName[]).find((name) => value instanceof ARRAYS[name]);

export const hashOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

export function pack(value: unknown): Buffer {
  const arrays: Uint8Array[] = [];
  function plain(part: unknown): unknown {
    if (typeof part === 'string') return part.startsWith('$') ? `$${part}` : part;
    if (Object.is(part, -0)) return '$-0';
    if (ArrayBuffer.isView(part)) {
      arrays.push(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
      return `$${nameOf(part)} ${part.byteLength}`;
    }
    if (Array.isArray(part)) return part.map(plain);
    return isRecord(part) ? Object.fromEntries(Object.entries(part).map(([key, entry]) => [key, plain(entry)])) : part;
  }
  const json = Buffer.from(JSON.stringify(plain(value)));
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(json.length);
  return Buffer.concat([length, json, ...arrays]);
}

/** Each array gets memory of its own: a view would take the whole payload along to every thread that it is sent to. */
export function unpack(bytes: Buffer): unknown {
  let at = LENGTH_BYTES;
  function take(length: number): Buffer {
    if (!(Number.isInteger(length) && length >= 0 && at + length <= bytes.length)) throw new Error('it is cut off');
    at += length;
    return bytes.subarray(at - length, at);
  }
  function revive(_: string, part: unknown): unknown {
    if (typeof part !== 'string' || !part.startsWith('$')) return part;
    if (part.startsWith('$$')) return part.slice(1);
    if (part === '$-0') return -0;
    const [name, length] = part.slice(1).split(' ');
    if (!Object.hasOwn(ARRAYS, name)) throw new Error('it has an unknown kind of array');
    return new ARRAYS[name as ArrayName](new Uint8Array(take(Number(length))).buffer);
  }
  try {
    return JSON.parse(take(bytes.readUInt32LE(0)).toString(), revive);
  } catch (cause) {
    throw new InputError({ message: `a payload is damaged: ${messageOf(cause)}` });
  }
}

/** A codec for a typed array of one of these kinds. */
export function arrayOf<N extends ArrayName>(...names: readonly N[]): Codec<ArrayOf<N>> {
  const expected = names.join(' or ');
  return new Codec<ArrayOf<N>>(expected, { kind: 'leaf', schema: {} }, (value, context) =>
    names.some((name) => value instanceof ARRAYS[name])
      ? right(value as ArrayOf<N>)
      : mismatch(nameOf(value) ?? value, context, expected),
  );
}
