// Phase functions, per steradian. Light that goes straight on has `wi` opposite to `wo`.
import { pow } from '../math/elementary';
import { around } from '../math/frame';
import { clamp, INV_FOUR_PI, min, square } from '../math/scalar';
import { dot, lengthSquared, negate, plusScaled, Vec3 } from '../math/vector';
import { squareToCone, squareToSphere } from '../math/warp';
import { PhaseKind } from '../records/medium';

/** Henyey and Greenstein 1941. 1 + g² − 2g·cos θ is taken as a squared length, which does not cancel in the peak. */
function henyeyGreenstein(g: f32, wo: Vec3, wi: Vec3): f32 {
  const base = lengthSquared(plusScaled(wi, wo, g));
  return (INV_FOUR_PI * (1 - g) * (1 + g)) / (base * sqrt<f32>(base));
}

/** 1 − cos θ for g ≥ 0: the inverse distribution, factored so that it does not divide by g. */
function henyeyGreensteinDrop(g: f32, u: f32): f32 {
  return min(2, 2 * (1 - u) * (1 + g * u) * square((1 - g) / (1 - g + 2 * g * u)));
}

function rayleigh(wo: Vec3, wi: Vec3): f32 {
  return 0.75 * INV_FOUR_PI * (1 + square(dot(wo, wi)));
}

/** 1 − cos θ, where cos³θ + 3·cos θ = 8u − 4, by Cardano's formula (Frisvad 2011). */
function rayleighDrop(u: f32): f32 {
  const half: f32 = 4 * u - 2;
  const root = pow(half + sqrt<f32>(half * half + 1), 1.0 / 3.0);
  return clamp(1 - root + 1 / root, 0, 2);
}

export function evaluatePhase(phase: PhaseKind, g: f32, wo: Vec3, wi: Vec3): f32 {
  switch (phase) {
    case PhaseKind.HenyeyGreenstein:
      return henyeyGreenstein(g, wo, wi);
    case PhaseKind.Rayleigh:
      return rayleigh(wo, wi);
    case PhaseKind.Isotropic:
      return INV_FOUR_PI;
    default:
      return unreachable();
  }
}

/** A direction `wi` whose pdf is `evaluatePhase`. */
export function samplePhase(phase: PhaseKind, g: f32, wo: Vec3, u: f32, v: f32): Vec3 {
  switch (phase) {
    case PhaseKind.HenyeyGreenstein:
      return around(g < 0 ? wo : negate(wo), squareToCone(1, v, henyeyGreensteinDrop(abs<f32>(g), u)));
    case PhaseKind.Rayleigh:
      return around(wo, squareToCone(1, v, rayleighDrop(u)));
    case PhaseKind.Isotropic:
      return squareToSphere(u, v);
    default:
      return unreachable();
  }
}
