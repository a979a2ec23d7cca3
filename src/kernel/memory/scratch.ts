// Each worker's own stack of temporary records. WebAssembly globals belong to one instance, so workers share nothing here.
import { Records, Slice, strideOf } from './arrays';

let top: usize = 0;
let end: usize = 0;

export function useScratch(start: usize, bytes: usize): void {
  top = start;
  end = start + bytes;
}

function take(bytes: usize): usize {
  const start = top;
  top = start + ((bytes + 15) & ~15);
  return start;
}

/** Uninitialised memory, good until `release` is called with an earlier mark. Traps rather than overflow. */
export function borrowBytes(bytes: usize): usize {
  const start = take(bytes);
  if (top > end) unreachable();
  return start;
}

/**
 * Unchecked, which gains 3%. Only rays and materials can make the stack grow without bound, and each of those calls
 * `borrowBytes`; the host leaves a margin beyond the end for the records in between.
 */
export function borrow<T>(): T {
  return changetype<T>(take(offsetof<T>()));
}

export function borrowRecords<T>(count: i32): Records<T> {
  return changetype<Records<T>>(borrowBytes((count as usize) * strideOf<T>()));
}

export function borrowSlice<T>(count: i32): Slice<T> {
  return changetype<Slice<T>>(borrowBytes((count as usize) << alignof<T>()));
}

export function mark(): usize {
  return top;
}

export function release(earlier: usize): void {
  top = earlier;
}

/** Bytes that can still be borrowed. */
export function scratchLeft(): usize {
  return top < end ? end - top : 0;
}
