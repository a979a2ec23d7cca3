import { Affine } from '../math/frame';
import { broadcast, plus, Spectrum, scale, times, Vec3 } from '../math/vector';
import { TextureKind } from './kinds.generated';
import { Lattice, raised } from './lattice';

@unmanaged
export class Texture {
  /** A constant's colour; and what stands in for a texture that needs a surface, where there is only (u, v). */
  readonly color: Spectrum;
  /** The mean of the channels of `color`. */
  readonly value: f32;
  readonly kind: TextureKind;
  /** Which of a mesh's sets of texture coordinates it reads. */
  readonly uvSet: i32;
}

/** A texture over (u, v), with an affine map from there to its own plane. */
@unmanaged
export class PlanarTexture extends Texture {
  readonly alongU: Vec3;
  readonly alongV: Vec3;
  readonly corner: Vec3;

  place(u: f32, v: f32): Vec3 {
    return plus(plus(scale(this.alongU, u), scale(this.alongV, v)), this.corner);
  }
}

@unmanaged
export class TwoToneTexture extends PlanarTexture {
  readonly on: Spectrum;
  readonly off: Spectrum;
}

@unmanaged
export class GridTexture extends Texture {
  readonly factor: Spectrum;
  /** From the kernel's space to the unit cube. */
  readonly toCube: Affine;
  readonly lattice: Lattice;
  readonly voxels: usize;
  /** Bytes to the next voxel along each axis. */
  readonly strideX: i32;
  readonly strideY: i32;
  readonly strideZ: i32;
  /** 1/255 for bytes. */
  readonly fromStored: f32;
  /** No colour that a surface reads is less than this. */
  readonly min: f32;
  readonly power: f32;
  readonly isBytes: bool;
  readonly isGrey: bool;

  addressOf(x: i32, y: i32, z: i32): usize {
    return this.voxels + ((x * this.strideX + y * this.strideY + z * this.strideZ) as usize);
  }

  /** As stored; `finish` makes a colour of it. */
  voxelAt(address: usize): Spectrum {
    if (!this.isBytes) return this.isGrey ? v128.load32_splat(address) : v128.load(address);
    if (this.isGrey) return broadcast(load<u8>(address) as i32 as f32);
    return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(address)));
  }

  finish(stored: Spectrum): Spectrum {
    const value = scale(stored, this.fromStored);
    return times(this.power === 1 ? value : raised(value, this.power), this.factor);
  }
}
