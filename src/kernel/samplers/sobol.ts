// Owen-scrambled Sobol points, four dimensions at a time, each four with its own shuffle (Burley 2020).
// The scramble works from the low bit up, so indices and points are kept bit-reversed until the very end.
import { Slice } from '../memory/arrays';
import { spread, unitFloats } from './lanes';

const BYTE_VALUES = 256;

function reverseBits(words: v128): v128 {
  const nibble = i8x16.splat(15);
  const reversed = i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15);
  const low = i8x16.swizzle(reversed, v128.and(words, nibble));
  const high = i8x16.swizzle(reversed, v128.and(i32x4.shr_u(words, 4), nibble));
  const bytes = v128.or(i32x4.shl(low, 4), high);
  return i8x16.shuffle(bytes, bytes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

/** Flips each bit by a hash of those below it (Laine and Karras 2011, with the constants of Vegdahl 2021). */
function scramble(words: v128, seeds: v128): v128 {
  let x = v128.xor(words, i32x4.mul(words, i32x4.splat(0x3d20adea)));
  x = i32x4.mul(i32x4.add(x, seeds), v128.or(i32x4.shr_u(seeds, 16), i32x4.splat(1)));
  x = v128.xor(x, i32x4.mul(x, i32x4.splat(0x05526c56)));
  return v128.xor(x, i32x4.mul(x, i32x4.splat(0x53a22864)));
}

function scrambleOne(word: u32, seed: u32): u32 {
  let x = word ^ (word * 0x3d20adea);
  x = (x + seed) * ((seed >>> 16) | 1);
  x ^= x * 0x05526c56;
  return x ^ (x * 0x53a22864);
}

/**
 * Point `index`, below 2¹⁶, of the sequence that `key` names. `table` holds, for each value of the reversed index's two
 * bytes, the XOR of their direction numbers; its first dimension is the identity, which also gives the reversal.
 */
export function sobolPoint(table: Slice<v128>, key: u32, index: u32): v128 {
  const reversedIndex = i32x4.extract_lane(lookUp(table, index), 0) as u32;
  const shuffled = scrambleOne(reversedIndex << 16, key) >>> 16;
  return unitFloats(reverseBits(scramble(lookUp(table, shuffled), spread(key))));
}

function lookUp(table: Slice<v128>, reversedIndex: u32): v128 {
  return v128.xor(table.get(reversedIndex & 255), table.get(BYTE_VALUES + ((reversedIndex >>> 8) & 255)));
}
