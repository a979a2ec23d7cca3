import { Vec3 } from '../math/vector';

/** Closer to the horizon than this, the models' divisions could overflow. */
export const MIN_COSINE: f32 = 1e-7;

/** Mirrored in the surface. */
export function flipped(w: Vec3): Vec3 {
  return v128.xor(w, i32x4(0, 0, 0x80000000, 0));
}

/** `w`, flipped if `reference` is below the surface. */
export function flippedWith(w: Vec3, reference: Vec3): Vec3 {
  return v128.xor(w, v128.and(reference, i32x4(0, 0, 0x80000000, 0)));
}

export function mirrorDirection(w: Vec3): Vec3 {
  return v128.xor(w, i32x4(0x80000000, 0x80000000, 0, 0));
}
