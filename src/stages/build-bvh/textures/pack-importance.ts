import type { Texture } from '../../../domain/scene/texture.js';
import { total } from '../../../domain/total.js';
import type { Address, Heap } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import { mergeCells } from './merge-cells.js';
import { packDistributions } from './pack-distributions.js';
import { ownRasterOf, packTexture } from './pack-texture.js';
import type { Raster, RasterAxis } from './raster.js';

export interface ImportanceOptions {
  /** Multiplies the row at v, such as by the solid angle that it covers. Above 0 between the ends. */
  readonly rowWeight?: (v: number) => number;
  /** Leave what is dimmer than the mean to the other technique of MIS (Karlík et al. 2019). */
  readonly compensate?: boolean;
  /** False where the pdf itself is the shape, as of an aperture: then what looks black gets none. */
  readonly conservative?: boolean;
}

/** The share of the mean that every cell gets if the raster may have missed something. */
const UNSEEN_FLOOR = 0.02;
/** The share of its value that compensation leaves a cell: paths that start at the light have no other technique. */
const COMPENSATED_FLOOR = 0.1;
/** Far enough below the largest float for sums of neighbours. */
const BRIGHTEST = 1e37;

function magnitudes(heap: Heap, texture: Address, { u, v }: Raster): Float32Array[] {
  const sums = heap.allocate(u.cells * Float32Array.BYTES_PER_ELEMENT);
  const view = heap.view(Float32Array, sums, u.cells);
  return Array.from({ length: v.cells }, (_, row) => {
    view.fill(0);
    for (let sample = 0; sample < v.samples; sample++) {
      heap.kernel.addRowMagnitudes(texture, (row + (sample + 0.5) / v.samples) / v.cells, u.cells, u.samples, sums);
    }
    const values = view.slice();
    for (let cell = 0; cell < values.length; cell++) if (!(values[cell] < BRIGHTEST)) values[cell] = BRIGHTEST;
    return values;
  });
}

function neighbour({ cells, cyclic }: RasterAxis, cell: number): number {
  if (cell >= 0 && cell < cells) return cell;
  return cell < 0 === cyclic ? cells - 1 : 0;
}

function bled(rows: readonly Float32Array[], { u, v }: Raster): Float32Array[] {
  const column = new Float32Array(u.cells);
  return rows.map((row, index) => {
    const [below, above] = [rows[neighbour(v, index - 1)], rows[neighbour(v, index + 1)]];
    for (let cell = 0; cell < u.cells; cell++) {
      column[cell] = (1 - 2 * v.bleed) * row[cell] + v.bleed * (below[cell] + above[cell]);
    }
    const result = new Float32Array(u.cells);
    for (let cell = 0; cell < u.cells; cell++) {
      const sides = column[neighbour(u, cell - 1)] + column[neighbour(u, cell + 1)];
      result[cell] = (1 - 2 * u.bleed) * column[cell] + u.bleed * sides;
    }
    return result;
  });
}

/**
 * For each of `variants`, a kernel `ImportanceMap` whose pdf follows the texture over the unit square and is above 0
 * wherever the texture is not black. That of a texture which is black all over follows the row weights alone.
 */
export function packImportances(packing: Packing, texture: Texture, variants: readonly ImportanceOptions[]): Address[] {
  const { heap } = packing;
  const raster = ownRasterOf(packing, texture);
  const values = bled(magnitudes(heap, packTexture(packing, texture, 'color'), raster), raster);
  return variants.map(({ rowWeight = () => 1, compensate = false, conservative = true }) => {
    const rowWeights = Float64Array.from(values, (_, row) => rowWeight((row + 0.5) / values.length));
    const weighted = (rows: Float32Array[]): Float64Array => rowWeights.map((weight, row) => weight * total(rows[row]));
    const mean = total(weighted(values)) / (total(rowWeights) * raster.u.cells);
    const excess = compensate ? mean : 0;
    const unseen = conservative && !raster.complete ? UNSEEN_FLOOR * mean : 0;
    const floor = mean > 0 ? unseen : 1;
    const rows = values.map((row) => {
      const weights = new Float32Array(row.length);
      for (let cell = 0; cell < row.length; cell++)
        weights[cell] = Math.max(row[cell] - excess, COMPENSATED_FLOOR * row[cell]) + floor;
      return weights;
    });
    const merged = conservative ? mergeCells(rows, rowWeights) : undefined;
    if (merged) {
      return heap.create(Layout.ImportanceMap, {
        rows: packDistributions(heap, [Float64Array.from(merged.weights, total)]),
        columns: packDistributions(heap, merged.weights),
        heights: packDistributions(heap, [merged.heights]),
        widths: packDistributions(heap, merged.widths),
      });
    }
    return heap.create(Layout.ImportanceMap, {
      rows: packDistributions(heap, [weighted(rows)]),
      columns: packDistributions(heap, rows),
    });
  });
}

export const packImportance = (packing: Packing, texture: Texture, options: ImportanceOptions = {}): Address =>
  packImportances(packing, texture, [options])[0];
