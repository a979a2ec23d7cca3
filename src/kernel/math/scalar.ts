export const PI: f32 = 3.14159265;
export const TWO_PI: f32 = 6.28318531;
export const INV_PI: f32 = 0.318309886;
export const INV_TWO_PI: f32 = 0.159154943;
export const INV_FOUR_PI: f32 = 0.0795774715;
/** The largest 32-bit float below 1. */
export const ALMOST_ONE: f32 = 0.99999994;

export function square(x: f32): f32 {
  return x * x;
}

// WebAssembly's own min and max order NaN and −0, which takes x86 several instructions.
export function min(a: f32, b: f32): f32 {
  return f32x4.extract_lane(f32x4.pmin(f32x4.splat(a), f32x4.splat(b)), 0);
}

export function max(a: f32, b: f32): f32 {
  return f32x4.extract_lane(f32x4.pmax(f32x4.splat(a), f32x4.splat(b)), 0);
}

export function minInt(a: i32, b: i32): i32 {
  return select<i32>(a, b, a < b);
}

export function maxInt(a: i32, b: i32): i32 {
  return select<i32>(a, b, a > b);
}

/** NaN becomes `low`. */
export function clamp(x: f32, low: f32, high: f32): f32 {
  return min(high, max(low, x));
}

export function lerp(a: f32, b: f32, share: f32): f32 {
  return a + (b - a) * share;
}

/** For arguments that rounding may have pushed just below 0. */
export function safeSqrt(x: f32): f32 {
  return sqrt<f32>(max(0, x));
}
