import type { Vec2 } from '../../../../domain/matrix.js';
import { Layout, TextureKind } from '../../../../runtime/layout.generated.js';
import type { TextureModel } from '../model.js';
import { type Plane, planeOf } from '../plane.js';
import { axisFor, crossed, GENERAL_RASTER, isWhole, MAX_CELLS, type Raster } from '../raster.js';

/** One lookup a square is enough where the squares line up with the axes. */
function rasterOf({ alongU, alongV, corner }: Plane): Raster {
  const linesUp = (along: Vec2): boolean =>
    isWhole(along) && along[0] * along[1] === 0 && Math.abs(along[0] + along[1]) <= MAX_CELLS;
  const isSquare = alongU[0] * alongV[0] + alongU[1] * alongV[1] === 0;
  if (!(linesUp(alongU) && linesUp(alongV) && isSquare && isWhole(corner))) return GENERAL_RASTER;
  const [u, v] = [alongU, alongV].map((along) => axisFor(crossed(along, [1, 1]), false, false));
  return { u, v, complete: true };
}

export const checker: TextureModel<'checker'> = {
  pack: ({ heap }, { on, off, uv, count, mirrored }) =>
    heap.create(Layout.CheckerTexture, { kind: TextureKind.Checker, ...planeOf(uv, count), on, off, mirrored }),
  raster: (_, { uv, count }) => rasterOf(planeOf(uv, count)),
};
