import { square } from '../math/scalar';

/** The weight of a sample with `pdf`, which another technique makes with the pdf `other` (Veach 1997, section 9.2). */
export function powerHeuristic(pdf: f32, other: f32): f32 {
  return 1 / (1 + square(other / pdf));
}
