// The denoiser keeps each channel in a plane of its own, so that one vector holds four neighbouring pixels.
import { Slice } from '../memory/arrays';

export const LANES = 4;

/** Three planes of one size. */
@unmanaged
export class RgbPlanes {
  red!: Slice<f32>;
  green!: Slice<f32>;
  blue!: Slice<f32>;

  channel(index: i32): Slice<f32> {
    return index === 0 ? this.red : index === 1 ? this.green : this.blue;
  }
}

/** A noisy picture, divided by its albedo so that texture is not taken for noise, and the variance of each value. */
@unmanaged
export class NoisyPlanes {
  light!: RgbPlanes;
  variance!: RgbPlanes;
}

/** What all passes over a tile share. Every plane has a margin of zeros as wide as a pass can reach. */
@unmanaged
export class DenoiseCanvas {
  width!: i32;
  height!: i32;
  /** Values from one row of a plane to the next. */
  stride!: i32;
  /** 1 on the picture and 0 in the margin. */
  inside!: Slice<f32>;
  albedo!: RgbPlanes;
  normal!: RgbPlanes;
}

export function setVector(plane: Slice<f32>, index: i32, value: v128): void {
  v128.store(changetype<usize>(plane.from(index)), value);
}

export function addVector(plane: Slice<f32>, index: i32, value: v128): void {
  setVector(plane, index, f32x4.add(plane.vector(index), value));
}

function sumOfThree(plane: Slice<f32>, at: i32): v128 {
  return f32x4.add(f32x4.add(plane.vector(at - 1), plane.vector(at)), plane.vector(at + 1));
}

/** The sums over the 3x3 pixels around each of four. */
export function patchSum(plane: Slice<f32>, at: i32, stride: i32): v128 {
  return f32x4.add(f32x4.add(sumOfThree(plane, at - stride), sumOfThree(plane, at)), sumOfThree(plane, at + stride));
}
