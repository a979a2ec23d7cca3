import type { Accessor } from '@gltf-transform/core';

/** An accessor's numbers, with normalized integers brought to their range. Never to be written to. */
export function floatsOf(accessor: Accessor): Float32Array {
  const stored = accessor.getArray() ?? new Float32Array();
  if (stored instanceof Float32Array) return stored;
  const floats = new Float32Array(stored);
  if (!accessor.getNormalized()) return floats;
  const signed = stored instanceof Int8Array || stored instanceof Int16Array;
  const largest = 2 ** (8 * stored.BYTES_PER_ELEMENT - (signed ? 1 : 0)) - 1;
  return floats.map((value) => Math.max(value / largest, -1));
}

/** Entry `index` of a list whose entries have `width` numbers. */
export const entryOf = (values: Float32Array, width: number, index: number): number[] =>
  Array.from(values.subarray(index * width, (index + 1) * width));
