/** Four unrelated words from one well-mixed word. */
export function spread(word: u32): v128 {
  let x = i32x4.mul(i32x4.splat(word), i32x4(0x2c1b3c6d, 0x297a2d39, 0x7feb352d, 0x21f0aaad));
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 15)), i32x4.splat(0x735a2d97));
  return v128.xor(x, i32x4.shr_u(x, 15));
}

/** The top 24 bits of each lane as a number in [0, 1). */
export function unitFloats(words: v128): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(i32x4.shr_u(words, 8)), f32x4.splat(5.9604645e-8));
}
