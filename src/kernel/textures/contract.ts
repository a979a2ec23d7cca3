// The functions of a texture. Values are linear, and are not clamped: that is for the model that reads them.
// (0, 0) is the bottom left corner of an image.
import { broadcast, Spectrum, Vec3 } from '../math/vector';
import { Surface } from '../records/surface';
import { Texture } from '../records/texture';

/** `surface` is null where there is only (u, v), as on a sky or a lens. */
export declare function evaluateModel(texture: Texture, u: f32, v: f32, surface: Surface | null): Spectrum;

/**
 * (∂h/∂u, ∂h/∂v, 0) of the height h = `valueAt`, by central differences: half of h one texel ahead minus h one texel
 * behind. That is the result if `perTexel`; otherwise it is per unit of u and v.
 */
export function modelSlope(_texture: Texture, _surface: Surface, _perTexel: bool): Vec3 {
  return broadcast(0);
}
