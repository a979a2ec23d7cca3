import { Layout, TextureKind, VertexChannel } from '../../../../runtime/layout.generated.js';
import type { TextureModel } from '../model.js';

export const vertexChannelOf = (channel: string): number =>
  channel === 'alpha' ? VertexChannel.Alpha : VertexChannel.Color;

export const vertexColor: TextureModel<'vertex-color'> = {
  pack: ({ heap }, { channel, scale, threshold }) =>
    heap.create(Layout.VertexColorTexture, {
      kind: TextureKind.VertexColor,
      channel: vertexChannelOf(channel),
      factor: scale,
      threshold,
      hasThreshold: threshold !== undefined,
    }),
  raster: () => undefined,
};
