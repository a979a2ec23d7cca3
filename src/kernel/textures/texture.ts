// Each of these is small enough to inline, so that a constant texture costs one load.
import { average, Spectrum, Vec3 } from '../math/vector';
import { TextureKind } from '../records/kinds.generated';
import { Surface } from '../records/surface';
import { Texture } from '../records/texture';
import { evaluateModel, modelSlope } from './switch.generated';

function varyingValue(texture: Texture, surface: Surface): f32 {
  return average(evaluateModel(texture, surface.u, surface.v, surface));
}

export function colorAt(texture: Texture, surface: Surface): Spectrum {
  return texture.kind === TextureKind.Constant ? texture.color : evaluateModel(texture, surface.u, surface.v, surface);
}

/** The mean of the channels. */
export function valueAt(texture: Texture, surface: Surface): f32 {
  return texture.kind === TextureKind.Constant ? texture.value : varyingValue(texture, surface);
}

/** Where there is no surface, as on a sky or a lens. Vertex colours are then white, and a grid is its mean. */
export function colorAtUv(texture: Texture, u: f32, v: f32): Spectrum {
  return evaluateModel(texture, u, v, null);
}

/** The slope of a bump map; see `modelSlope`. Only images and grids have one. */
export function heightSlope(texture: Texture, surface: Surface, perTexel: bool): Vec3 {
  return modelSlope(texture, surface, perTexel);
}
