import { Spectrum, times } from '../../math/vector';
import { Surface } from '../../records/surface';
import { Texture } from '../../records/texture';
import { thresholded } from '../threshold';
import { VertexChannel, vertexValue } from '../vertex-values';

@unmanaged
export class VertexColorTexture extends Texture {
  readonly factor: Spectrum;
  readonly channel: VertexChannel;
  readonly threshold: f32;
  readonly hasThreshold: bool;
}

export function evaluateVertexColor(texture: VertexColorTexture, surface: Surface | null): Spectrum {
  const color = times(vertexValue(texture.channel, surface), texture.factor);
  return texture.hasThreshold ? thresholded(color, texture.threshold) : color;
}
