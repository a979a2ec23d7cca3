import { Slice } from '../memory/arrays';

/** 1.5 × 2⁵². With this added, a whole number stands in the low bits of the double, which is quicker than converting it. */
const SHIFT: f64 = 6755399441055744;

/** Copies `count` bins from doubles to 32-bit integers. Returns false if one of them does not fit. */
export function narrowBins(from: usize, to: usize, count: i32): bool {
  for (let at = 0; at < count; at++) {
    const wide = changetype<Slice<f64>>(from).get(at);
    const narrow = reinterpret<i64>(wide + SHIFT) as i32;
    if ((narrow as f64) !== wide) return false;
    changetype<Slice<i32>>(to).set(at, narrow);
  }
  return true;
}
