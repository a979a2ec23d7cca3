// Narrow lobes need these near 0, where `log` and `exp` would lose them to rounding.
import { exp, log } from '../math/elementary';

/** ln(1 + x). */
export function log1p(x: f32): f32 {
  return abs<f32>(x) < 0.02 ? x * (1 + x * (-0.5 + x * (1.0 / 3.0))) : log(1 + x);
}

/** eˣ − 1. */
export function expm1(x: f32): f32 {
  return abs<f32>(x) < 0.02 ? x * (1 + x * (0.5 + x * (1.0 / 6.0))) : exp(x) - 1;
}
