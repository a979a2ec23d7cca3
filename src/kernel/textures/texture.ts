// The table of textures. Each entry point is small enough to inline, so that a constant costs one load.
import { average, broadcast, Spectrum, Vec3, vec3 } from '../math/vector';
import { Surface } from '../records/surface';
import { GridTexture, PlanarTexture, Texture, TextureKind } from '../records/texture';
import { BitmapTexture, bitmapColor, bitmapSlope } from './bitmap';
import { gridColor, gridSlope } from './grid';
import { BladeTexture, bladeColor, CheckerTexture, checkerColor, diskColor, TwoToneTexture } from './patterns';

export { Texture, TextureKind } from '../records/texture';

function planarColor(texture: Texture, u: f32, v: f32): Spectrum {
  const planar = changetype<PlanarTexture>(texture);
  switch (texture.kind) {
    case TextureKind.Bitmap:
      return bitmapColor(changetype<BitmapTexture>(texture), planar.place(u, v));
    case TextureKind.Checker:
      return checkerColor(changetype<CheckerTexture>(texture), planar.place(u, v));
    case TextureKind.Disk:
      return diskColor(changetype<TwoToneTexture>(texture), planar.place(u, v));
    case TextureKind.Blade:
      return bladeColor(changetype<BladeTexture>(texture), planar.place(u, v));
    default:
      return texture.color;
  }
}

function varyingColor(texture: Texture, surface: Surface): Spectrum {
  if (texture.kind === TextureKind.VertexColor) return surface.color;
  if (texture.kind === TextureKind.Grid) return gridColor(changetype<GridTexture>(texture), surface.position);
  return planarColor(texture, surface.u, surface.v);
}

function varyingValue(texture: Texture, surface: Surface): f32 {
  return average(varyingColor(texture, surface));
}

export function colorAt(texture: Texture, surface: Surface): Spectrum {
  return texture.kind === TextureKind.Constant ? texture.color : varyingColor(texture, surface);
}

/** The mean of the channels. */
export function valueAt(texture: Texture, surface: Surface): f32 {
  return texture.kind === TextureKind.Constant ? texture.value : varyingValue(texture, surface);
}

/** Where there is no surface, as on a sky or a lens. Vertex colours are then white, and a grid is its mean. */
export function colorAtUv(texture: Texture, u: f32, v: f32): Spectrum {
  return texture.kind === TextureKind.Constant ? texture.color : planarColor(texture, u, v);
}

/**
 * (∂h/∂u, ∂h/∂v, 0) of the height h = `valueAt`, by central differences: half of h one texel ahead minus h one texel
 * behind. That is the result if `perTexel`; otherwise it is per unit of u and v. Only images and grids have a slope.
 */
export function heightSlope(texture: Texture, surface: Surface, perTexel: bool): Vec3 {
  if (texture.kind === TextureKind.Bitmap) {
    const bitmap = changetype<BitmapTexture>(texture);
    const point = bitmap.place(surface.u, surface.v);
    const alongU = bitmapSlope(bitmap, point, bitmap.alongU, perTexel);
    return vec3(alongU, bitmapSlope(bitmap, point, bitmap.alongV, perTexel), 0);
  }
  if (texture.kind !== TextureKind.Grid) return broadcast(0);
  const grid = changetype<GridTexture>(texture);
  const alongU = gridSlope(grid, surface.position, surface.dpdu, perTexel);
  return vec3(alongU, gridSlope(grid, surface.position, surface.dpdv, perTexel), 0);
}
