import { Layout, TextureKind } from '../../../../runtime/layout.generated.js';
import type { TextureModel } from '../model.js';

export const vertexColor: TextureModel<'vertex-color'> = {
  pack: ({ heap }) => heap.create(Layout.Texture, { kind: TextureKind.VertexColor, color: [1, 1, 1] }),
  raster: () => undefined,
};
