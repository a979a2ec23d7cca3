// A model's emissive map is often black but for a few lamps. The triangles on its black parts need not be lights.
import type { Bitmap } from '../../../domain/assets.js';
import { clamp } from '../../../domain/clamp.js';
import type { Vec2 } from '../../../domain/matrix.js';
import type { EmissionTerm } from '../../../domain/scene/emission-terms.js';
import { lookUp, type Packing } from '../../../runtime/packing.js';
import type { Triangles } from '../shapes/primitive.js';
import type { WrapName } from '../textures/pack-lattice.js';
import { planeOf } from '../textures/plane.js';

export type IsDark = (triangle: number) => boolean;

/** A smaller mesh costs less as lights than its image does to search. */
const MIN_TRIANGLES = 256;
/** Along each side of the image. */
const CELLS = 256;
const STRIDE = CELLS + 1;
/** A bound on the kernel's rounding of a texture coordinate, as a share of it. */
const ROUNDING = 1e-5;

const NEVER: IsDark = () => false;

/** A summed-area table (Crow 1984) of the cells that hold a texel which is not black, with rows from the bottom. */
function countLitCells({ width, height, channels, data }: Bitmap): Int32Array {
  const sums = new Int32Array(STRIDE * STRIDE);
  const cellOf = (texel: number, size: number): number => 1 + Math.floor((CELLS * (texel + 0.5)) / size);
  for (let y = height - 1, at = 0; y >= 0; y--) {
    const row = STRIDE * cellOf(y, height);
    for (let x = 0; x < width; x++, at += channels) {
      const isLit = data[at] !== 0 || (channels >= 3 && (data[at + 1] !== 0 || data[at + 2] !== 0));
      if (isLit) sums[row + cellOf(x, width)] = 1;
    }
  }
  for (let row = STRIDE; row < sums.length; row += STRIDE) {
    for (let at = row + 1; at < row + STRIDE; at++)
      sums[at] += sums[at - 1] + sums[at - STRIDE] - sums[at - STRIDE - 1];
  }
  return sums;
}

/** The first cell and the one past the last, of the texels that a filter reads between these coordinates. */
function cellsUnder(coordinates: readonly number[], texels: number, wrap: WrapName): Vec2 {
  const [min, max] = [Math.min(...coordinates), Math.max(...coordinates)];
  const margin = 1 / texels + ROUNDING * (1 + Math.max(-min, max));
  const shift = wrap === 'repeat' ? Math.floor(min) : 0;
  const [low, high] = [min - margin - shift, max + margin - shift];
  const isContiguous = wrap === 'repeat' || wrap === 'mirror' ? low >= 0 && high <= 1 : low <= high;
  if (!isContiguous) return [0, CELLS];
  // Beyond its border, a clamped image repeats its outermost texels.
  const cellOf = (value: number): number => Math.floor(CELLS * clamp(value, 0.5 / texels, 1 - 0.5 / texels));
  return [cellOf(low), cellOf(high) + 1];
}

function darkUnder(packing: Packing, mesh: Triangles, { emission }: EmissionTerm): IsDark {
  const { radiance, asPower, visible } = emission;
  // Watts are spread over all of a shape's patches.
  if (asPower || !visible || !('type' in radiance) || radiance.type !== 'bitmap') return NEVER;
  const { file, channel, offset, power, threshold, uvSet, wrap, wrapV = wrap } = radiance;
  const keepsBlack = channel !== 'alpha' && offset.every((part) => part === 0) && power > 0 && threshold === undefined;
  const uvs = mesh.extraUvs?.[uvSet - 1] ?? mesh.uvs;
  if (!keepsBlack || !uvs || [wrap, wrapV].includes('white')) return NEVER;
  const image = lookUp(packing, 'bitmaps', file);
  const sums = packing.once(`lit cells of image ${file}`, () => countLitCells(lookUp(packing, 'bitmaps', file)));
  const { alongU, alongV, corner } = planeOf(radiance.uv);
  const placed = (at: number, axis: number): number =>
    corner[axis] + alongU[axis] * uvs[2 * mesh.indices[at]] + alongV[axis] * uvs[2 * mesh.indices[at] + 1];
  return (triangle) => {
    const along = (axis: number): number[] => [0, 1, 2].map((at) => placed(3 * triangle + at, axis));
    const [left, right] = cellsUnder(along(0), image.width, wrap);
    const [bottom, top] = cellsUnder(along(1), image.height, wrapV);
    const below = (row: number): number => sums[STRIDE * row + right] - sums[STRIDE * row + left];
    return below(top) === below(bottom);
  };
}

/** A test that holds only for triangles on which all these terms are 0 everywhere. */
export function darkTriangles(packing: Packing, mesh: Triangles, terms: readonly EmissionTerm[]): IsDark {
  if (mesh.indices.length < 3 * MIN_TRIANGLES) return NEVER;
  const tests = terms.map((term) => darkUnder(packing, mesh, term));
  return (triangle) => tests.every((isDark) => isDark(triangle));
}
