// Elementary functions by polynomial, to about 1e-6 and without branches. They use only IEEE arithmetic, so every
// machine gives the same bits.
import { max, PI } from './scalar';
import { broadcast, maxLanes, minLanes, minus, over, plus, scale, times, xOf } from './vector';

/** One step of Horner's rule. */
function horner(partial: v128, x: v128, coefficient: f32): v128 {
  return plus(times(partial, x), broadcast(coefficient));
}

/** sin(2π·turns), lane by lane: folded onto a quarter turn, then Taylor's series. */
export function sinTurns(turns: v128): v128 {
  const wrapped = minus(turns, f32x4.nearest(turns));
  const folded = maxLanes(minLanes(wrapped, minus(broadcast(0.5), wrapped)), minus(broadcast(-0.5), wrapped));
  const x = scale(folded, 2 * PI);
  const x2 = times(x, x);
  const x4 = times(x2, x2);
  // Estrin's scheme sums pairs of terms side by side, where each step of Horner's rule would wait for the last.
  const low = times(x, horner(broadcast(-0.16666667), x2, 1));
  const middle = horner(broadcast(-1.984127e-4), x2, 8.3333333e-3);
  const high = horner(broadcast(-2.5052108e-8), x2, 2.7557319e-6);
  return plus(low, times(times(x, x4), plus(middle, times(x4, high))));
}

/** (cos, sin, 0) of 2π·turns. */
export function unitCircle(turns: f32): v128 {
  return times(sinTurns(plus(broadcast(turns), f32x4(0.25, 0, 0, 0))), f32x4(1, 1, 0, 0));
}

/** eˣ, lane by lane; exactly 0 below −87. */
export function exp4(x: v128): v128 {
  const bounded = minLanes(maxLanes(x, broadcast(-87)), broadcast(88));
  const power = f32x4.nearest(scale(bounded, 1.44269504));
  // ln 2 in two parts, the first exact in few bits (Cody and Waite).
  const rest = plus(minus(bounded, scale(power, 0.693359375)), scale(power, 2.1219444e-4));
  let series = horner(horner(broadcast(1.0 / 720.0), rest, 1.0 / 120.0), rest, 1.0 / 24.0);
  series = horner(horner(horner(horner(series, rest, 1.0 / 6.0), rest, 0.5), rest, 1), rest, 1);
  // Adding 2²³ + 127 leaves the biased exponent in the low bits of the float.
  const twoToPower = i32x4.shl(plus(power, broadcast(8388735)), 23);
  return v128.andnot(times(series, twoToPower), f32x4.lt(x, broadcast(-87)));
}

/** ln x for x above 0, lane by lane, by the series of atanh on a mantissa between √½ and √2. 0 gives about −88. */
export function log4(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, broadcast(0.70710678)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const ratio = over(minus(mantissa, broadcast(1)), plus(mantissa, broadcast(1)));
  const r2 = times(ratio, ratio);
  const series = horner(horner(horner(broadcast(2.0 / 7.0), r2, 0.4), r2, 2.0 / 3.0), r2, 2);
  return plus(times(ratio, series), scale(f32x4.convert_i32x4_s(exponent), 0.69314718));
}

export function exp(x: f32): f32 {
  return xOf(exp4(broadcast(x)));
}

export function log(x: f32): f32 {
  return xOf(log4(broadcast(x)));
}

/** 0 for a base of 0 or less. */
export function pow(base: f32, exponent: f32): f32 {
  return base > 0 ? exp(exponent * log(base)) : 0;
}

/** Lane by lane, by Abramowitz and Stegun 4.4.49, in Estrin's scheme. */
export function atan2Lanes(y: v128, x: v128): v128 {
  const width = f32x4.abs(x);
  const height = f32x4.abs(y);
  const t = over(minLanes(width, height), maxLanes(maxLanes(width, height), broadcast(1e-37)));
  const t2 = times(t, t);
  const t4 = times(t2, t2);
  const low = plus(horner(broadcast(-0.33333145), t2, 1), times(t4, horner(broadcast(-0.142089), t2, 0.19993551)));
  const top = plus(horner(broadcast(-0.016165737), t2, 0.042909614), scale(t4, 0.0028662257));
  const high = plus(horner(broadcast(-0.07528964), t2, 0.10656264), times(t4, top));
  let angle = times(t, plus(low, times(times(t4, t4), high)));
  angle = v128.bitselect(minus(broadcast(PI * 0.5), angle), angle, f32x4.gt(height, width));
  angle = v128.bitselect(minus(broadcast(PI), angle), angle, f32x4.lt(x, broadcast(0)));
  return v128.or(angle, v128.xor(y, height));
}

export function atan2(y: f32, x: f32): f32 {
  return xOf(atan2Lanes(broadcast(y), broadcast(x)));
}

export function acos(x: f32): f32 {
  return atan2(sqrt<f32>(max(0, (1 - x) * (1 + x))), x);
}
