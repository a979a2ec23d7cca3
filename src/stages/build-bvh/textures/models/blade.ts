import { Layout, TextureKind } from '../../../../runtime/layout.generated.js';
import type { TextureModel } from '../model.js';
import { planeOf } from '../plane.js';
import { figureRaster } from '../raster.js';

export const blade: TextureModel<'blade'> = {
  pack({ heap }, { on, off, uv, blades, angle }) {
    const polygon = { blades, angle: (angle / 360) % 1, apothem: 0.5 * Math.cos(Math.PI / blades) };
    return heap.create(Layout.BladeTexture, { kind: TextureKind.Blade, ...planeOf(uv), on, off, ...polygon });
  },
  raster: (_, { uv, off }) => figureRaster(planeOf(uv), off),
};
