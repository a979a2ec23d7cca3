import type { Grid } from '../../../../domain/assets.js';
import { InputError } from '../../../../domain/errors.js';
import { invert, type Matrix, multiply, type Vec3 } from '../../../../domain/matrix.js';
import { matrixOf } from '../../../../domain/scene/transform.js';
import type { Address } from '../../../../runtime/heap.js';
import { Layout, TextureKind } from '../../../../runtime/layout.generated.js';
import { lookUp, type Packing } from '../../../../runtime/packing.js';
import { samplesIn } from '../../../../runtime/sample-store.js';
import { minFor, type PatternOf, type TextureModel } from '../model.js';
import { packLattice, type WrapName } from '../pack-lattice.js';

export type GridPattern = PatternOf<'grid'>;

export const voxelsOf = (packing: Packing, { file = '' }: GridPattern): Grid => lookUp(packing, 'grids', file);

export const wrapsOf = ({ wrap, wrapY = wrap, wrapZ = wrap }: GridPattern): WrapName[] => [wrap, wrapY, wrapZ];

/** The stored value that stands for 1. */
export const fullScale = ({ data }: Grid): number => (data instanceof Uint8Array ? 255 : 1);

/** From the kernel's space to the grid's unit cube. */
function toCube(packing: Packing, { file, transform }: GridPattern): Matrix {
  const inverse = invert(multiply(packing.toKernel, matrixOf(transform)));
  if (inverse.every((entry) => Number.isFinite(Math.fround(entry)))) return inverse;
  throw new InputError({ file, message: 'the grid’s transform flattens it; no scale may be 0' });
}

/** Over the voxels. */
function meanOfGrid(packing: Packing, pattern: GridPattern): Vec3 {
  const grid = voxelsOf(packing, pattern);
  const { channels, data } = grid;
  const { gamma, scale } = pattern;
  const top = fullScale(grid);
  const means = Array.from({ length: channels }, (_, channel) => {
    let total = 0;
    for (let at = channel; at < data.length; at += channels) {
      if (Number.isFinite(data[at])) total += gamma === 1 ? data[at] / top : Math.max(data[at] / top, 0) ** gamma;
    }
    return (total * channels) / data.length;
  });
  const [red, green = red, blue = red] = means;
  return [red * scale[0], green * scale[1], blue * scale[2]];
}

/** `standIn` is the colour where there is no position to look up. */
export function packGrid(packing: Packing, pattern: GridPattern, standIn?: Vec3, min = -Infinity): Address {
  const { heap } = packing;
  const grid = voxelsOf(packing, pattern);
  const { size, channels, data } = grid;
  const strideX = channels * data.BYTES_PER_ELEMENT;
  return heap.create(Layout.GridTexture, {
    kind: TextureKind.Grid,
    color: standIn,
    toCube: heap.createAffine(toCube(packing, pattern)),
    lattice: packLattice(heap, size, wrapsOf(pattern), pattern.filter === 'nearest', pattern.clipped),
    voxels: packing.once(data, () => samplesIn(heap, data)),
    strideX,
    strideY: strideX * size[0],
    strideZ: strideX * size[0] * size[1],
    fromStored: 1 / fullScale(grid),
    min,
    power: pattern.gamma,
    factor: pattern.scale,
    isBytes: data instanceof Uint8Array,
    isGrey: channels === 1,
  });
}

const mean = (packing: Packing, pattern: GridPattern): Vec3 =>
  packing.once(`mean of grid ${JSON.stringify(pattern)}`, () => meanOfGrid(packing, pattern));

export const grid: TextureModel<'grid'> = {
  pack: (packing, pattern, role) => packGrid(packing, pattern, mean(packing, pattern), minFor(role)),
  raster: () => undefined,
  mean,
};
