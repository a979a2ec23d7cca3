/** Numbers (or pointers to records) side by side in memory. The length is kept by whoever holds the slice. */
@unmanaged
export class ReadonlySlice<T> {
  get(index: i32): T {
    return load<T>(changetype<usize>(this) + ((index as usize) << alignof<T>()));
  }

  /** Sixteen bytes starting at `index`. Every allocation is padded, so three floats at the end may be read so. */
  vector(index: i32): v128 {
    return v128.load(changetype<usize>(this) + ((index as usize) << alignof<T>()));
  }
}

@unmanaged
export class Slice<T> extends ReadonlySlice<T> {
  set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((index as usize) << alignof<T>()), value);
  }

  /** The rest of the slice, starting at `index`. */
  from(index: i32): Slice<T> {
    return changetype<Slice<T>>(changetype<usize>(this) + ((index as usize) << alignof<T>()));
  }
}

/** Bytes from one record of an array to the next. */
export function strideOf<T>(): usize {
  return (offsetof<T>() + 3) & ~3;
}

/** Records side by side in memory. */
@unmanaged
export class Records<T> {
  at(index: i32): T {
    return changetype<T>(changetype<usize>(this) + (index as usize) * strideOf<T>());
  }
}

/** `bytes` is a small multiple of 16. */
export function copyBytes(to: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, v128.load(from + at));
}

export function copyRecord<T>(to: T, from: T): void {
  // A constant-length loop of vector moves: `memory.copy` calls out of WebAssembly, which costs more than the copy.
  const whole = strideOf<T>() & ~15;
  const target = changetype<usize>(to);
  const source = changetype<usize>(from);
  for (let at: usize = 0; at < whole; at += 16) v128.store(target + at, v128.load(source + at));
  for (let at = whole; at < strideOf<T>(); at += 4) store<u32>(target + at, load<u32>(source + at));
}
