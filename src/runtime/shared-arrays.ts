// Keeps the arrays of meshes, images and grids in memory that threads share, so that each is held only once.

/** Smaller arrays are cheaper to copy than to share. */
const MIN_SHARED_BYTES = 2 ** 12;

export type NumberArray = Uint8Array | Uint16Array | Uint32Array | Float32Array | Float64Array;

/** A structured clone of a view copies its whole buffer, unless that is shared. */
export const clonedBytes = ({ buffer }: ArrayBufferView): number =>
  buffer instanceof SharedArrayBuffer ? 0 : buffer.byteLength;

/** An array of the same type and length, zeroed. */
export function sharedLike(array: NumberArray): NumberArray {
  const type = Buffer.isBuffer(array) ? Uint8Array : array.constructor;
  return new (type as new (buffer: SharedArrayBuffer) => NumberArray)(new SharedArrayBuffer(array.byteLength));
}

/** Meshes that have an array in common, as the primitives of a glTF file do, must have its copy in common too. */
const copies = new WeakMap<NumberArray, NumberArray>();

function shared(array: NumberArray): NumberArray {
  const known = copies.get(array);
  if (known) return known;
  const copy = sharedLike(array);
  copy.set(array);
  copies.set(array, copy);
  return copy;
}

/** The arrays of a mesh, an image or a grid. A field may hold a list of them, as that of a mesh's UV sets does. */
export const arraysOf = (asset: object): ArrayBufferView[] => Object.values(asset).flat().filter(ArrayBuffer.isView);

const isWorthSharing = (value: unknown): value is NumberArray =>
  ArrayBuffer.isView(value) && clonedBytes(value) >= MIN_SHARED_BYTES;

function sharedField(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(sharedField);
  return isWorthSharing(value) ? shared(value) : value;
}

/** A mesh, an image or a grid whose large arrays are in shared memory, so that all threads use one copy of them. */
export function withSharedArrays<T extends object>(asset: T): T {
  if (!arraysOf(asset).some(isWorthSharing)) return asset;
  return Object.fromEntries(Object.entries(asset).map(([key, value]) => [key, sharedField(value)])) as T;
}

const ballast = new WeakMap<ArrayBufferView, ArrayBuffer>();

/**
 * Lets this thread's garbage collector know the size of an asset that has come from another. V8 does not count shared
 * memory, so the meshes of an animation's past frames would pile up. It does count a private buffer of the same size,
 * which costs nothing as its pages are never touched.
 */
export function accountedFor<T extends object>(asset: T): T {
  for (const array of arraysOf(asset)) {
    if (clonedBytes(array) === 0) ballast.set(array, new ArrayBuffer(array.byteLength));
  }
  return asset;
}
