import { Layout, TextureKind } from '../../../../runtime/layout.generated.js';
import type { TextureModel } from '../model.js';
import { planeOf } from '../plane.js';
import { figureRaster } from '../raster.js';

export const disk: TextureModel<'disk'> = {
  pack: ({ heap }, { on, off, uv }) =>
    heap.create(Layout.TwoToneTexture, { kind: TextureKind.Disk, ...planeOf(uv), on, off }),
  raster: (_, { uv, off }) => figureRaster(planeOf(uv), off),
};
