import { Spectrum } from '../../math/vector';
import { Texture } from '../../records/texture';

export function evaluateConstant(texture: Texture): Spectrum {
  return texture.color;
}
