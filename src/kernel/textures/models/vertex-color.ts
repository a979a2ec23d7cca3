import { Spectrum } from '../../math/vector';
import { Surface } from '../../records/surface';
import { Texture } from '../../records/texture';

export function evaluateVertexColor(texture: Texture, surface: Surface | null): Spectrum {
  return surface ? surface.color : texture.color;
}
