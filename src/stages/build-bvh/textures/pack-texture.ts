import { add, scale, type Vec3 } from '../../../domain/matrix.js';
import type { Pattern, Texture } from '../../../domain/scene/texture.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout, TextureKind } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import { minFor, packBitmap, type TextureRole } from './pack-bitmap.js';
import { meanOfGrid, packGrid } from './pack-grid.js';
import { type PatternOf, planeOf } from './plane.js';
import { rasterOf } from './raster.js';

export type { TextureRole };

const WHITE: Vec3 = [1, 1, 1];

export const isConstant = (texture: Texture): texture is Vec3 => !('type' in texture);

function packUniform({ heap }: Packing, kind: number, color: Vec3): Address {
  return heap.create(Layout.Texture, { kind, color, value: (color[0] + color[1] + color[2]) / 3 });
}

function packBlade({ heap }: Packing, { on, off, uv, blades, angle }: PatternOf<'blade'>): Address {
  const polygon = { blades, angle: (angle / 360) % 1, apothem: 0.5 * Math.cos(Math.PI / blades) };
  return heap.create(Layout.BladeTexture, { kind: TextureKind.Blade, ...planeOf(uv), on, off, ...polygon });
}

function packPattern(packing: Packing, pattern: Pattern, role: TextureRole): Address {
  switch (pattern.type) {
    case 'checker': {
      const { on, off, uv, count, mirrored } = pattern;
      const squares = { ...planeOf(uv, count), on, off, mirrored };
      return packing.heap.create(Layout.CheckerTexture, { kind: TextureKind.Checker, ...squares });
    }
    case 'disk': {
      const { on, off, uv } = pattern;
      return packing.heap.create(Layout.TwoToneTexture, { kind: TextureKind.Disk, ...planeOf(uv), on, off });
    }
    case 'blade':
      return packBlade(packing, pattern);
    case 'bitmap':
      return packBitmap(packing, pattern, role);
    case 'vertex-color':
      return packUniform(packing, TextureKind.VertexColor, WHITE);
    case 'grid':
      return packGrid(packing, pattern, meanOf(packing, pattern, role), minFor(role));
  }
}

/** A kernel `Texture`. Equal textures share one record, and all that read one image share its texels. */
export function packTexture(packing: Packing, texture: Texture, role: TextureRole): Address {
  if (isConstant(texture)) {
    return packing.once(`constant ${texture}`, () => packUniform(packing, TextureKind.Constant, texture));
  }
  return packing.once(`${role} texture ${JSON.stringify(texture)}`, () => packPattern(packing, texture, role));
}

function meanOverSquare(packing: Packing, pattern: Pattern, role: TextureRole): Vec3 {
  const { heap } = packing;
  const address = packTexture(packing, pattern, role);
  const { u, v } = rasterOf(packing, pattern);
  const result = heap.allocate(16);
  const rowMean = heap.view(Float32Array, result, 3);
  const rows = v.cells * v.samples;
  let total: Vec3 = [0, 0, 0];
  for (let row = 0; row < rows; row++) {
    heap.kernel.findRowMean(address, (row + 0.5) / rows, u.cells * u.samples, result);
    total = add(total, [rowMean[0], rowMean[1], rowMean[2]]);
  }
  return scale(total, 1 / rows);
}

/** The mean colour over the unit square of (u, v), or over a grid's voxels. Vertex colours count as white. */
export function meanOf(packing: Packing, texture: Texture, role: TextureRole): Vec3 {
  if (isConstant(texture)) return texture;
  return packing.once(`mean ${role} ${JSON.stringify(texture)}`, () =>
    texture.type === 'grid' ? meanOfGrid(packing, texture) : meanOverSquare(packing, texture, role),
  );
}
