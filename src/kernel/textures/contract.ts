// The contract of every texture. Values are linear, and are not clamped: that is for the model that reads them.
// (0, 0) is the bottom left corner of an image.
import { plus, Spectrum, scale, Vec3 } from '../math/vector';

export enum TextureKind {
  Constant,
  Checker,
  Disk,
  Blade,
  Bitmap,
  VertexColor,
  Grid,
}

@unmanaged
export class Texture {
  /** A constant's colour; and what stands in for a texture that needs a surface, where there is only (u, v). */
  color: Spectrum;
  /** The mean of the channels of `color`. */
  value: f32;
  kind: TextureKind;
}

/** A texture over (u, v), with an affine map from there to its own plane. */
@unmanaged
export class PlanarTexture extends Texture {
  alongU: Vec3;
  alongV: Vec3;
  corner: Vec3;

  place(u: f32, v: f32): Vec3 {
    return plus(plus(scale(this.alongU, u), scale(this.alongV, v)), this.corner);
  }
}
