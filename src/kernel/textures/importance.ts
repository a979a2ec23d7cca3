// A pdf over the unit square that is constant in each cell of a raster, whose cells may differ in size. It is sampled by
// inverting first the distribution of the rows and then that of one row, which keeps strata together.
import { ALMOST_ONE, clamp, lerp } from '../math/scalar';
import { Vec3, vec3 } from '../math/vector';
import { ReadonlySlice } from '../memory/arrays';

/** How far a sampled point stays from the edges of its cell. */
const MARGIN: f32 = 2.4e-7;

/** Distributions over [0, 1), each of `cells` equal cells. */
@unmanaged
export class CellDistributions {
  /** For each, `cells` + 1 cumulative probabilities from 0 to 1. They are multiples of 2⁻²⁴, so differences are exact. */
  readonly cumulative: ReadonlySlice<f32>;
  /** For each, the cell in which each of `guides` equal steps of probability begins (Chen and Asau 1974). */
  readonly guide: ReadonlySlice<u16>;
  readonly cells: i32;
  /** A power of two. */
  readonly guides: i32;
  readonly cellWidth: f32;

  /** The cell of a distribution whose share of [0, 1) holds `u`. */
  find(distribution: i32, u: f32): i32 {
    const first = distribution * (this.cells + 1);
    let cell = this.guide.get(distribution * this.guides + ((u * (this.guides as f32)) as i32)) as i32;
    while (this.cumulative.get(first + cell + 1) <= u) cell++;
    return cell;
  }

  /** Where in [0, 1) `u` lands, given its cell. It keeps clear of the cell's edges, so that `cellAt` agrees. */
  invert(distribution: i32, cell: i32, u: f32): f32 {
    const at = distribution * (this.cells + 1) + cell;
    const margin: f32 = (this.cells as f32) * MARGIN;
    const share = clamp(
      (u - this.cumulative.get(at)) / (this.cumulative.get(at + 1) - this.cumulative.get(at)),
      margin,
      1 - margin,
    );
    return ((cell as f32) + share) * this.cellWidth;
  }

  /** As `invert`, for cells whose widths are the probabilities of `widths`. */
  invertOnto(widths: CellDistributions, distribution: i32, cell: i32, u: f32): f32 {
    const at = distribution * (this.cells + 1) + cell;
    const share = (u - this.cumulative.get(at)) / (this.cumulative.get(at + 1) - this.cumulative.get(at));
    const start = widths.cumulative.get(at);
    const end = widths.cumulative.get(at + 1);
    return clamp(lerp(start, end, share), start + MARGIN, end - MARGIN);
  }

  cellAt(x: f32): i32 {
    return clamp(x * (this.cells as f32), 0, (this.cells - 1) as f32) as i32;
  }

  pdf(distribution: i32, cell: i32): f32 {
    const at = distribution * (this.cells + 1) + cell;
    return (this.cumulative.get(at + 1) - this.cumulative.get(at)) * (this.cells as f32);
  }
}

@unmanaged
export class ImportanceMap {
  /** One distribution, over v. */
  readonly rows: CellDistributions;
  /** One over u for each row. */
  readonly columns: CellDistributions;
  /** If the cells differ in size, the probabilities of these are the rows' heights and the widths of each row's cells. */
  readonly heights: CellDistributions | null;
  readonly widths: CellDistributions | null;

  /** Per unit area, if all cells were of one size. */
  evenPdf(row: i32, column: i32): f32 {
    return this.rows.pdf(0, row) * this.columns.pdf(row, column);
  }
}

/** From two uniform numbers to (u, v, pdf per unit area). The pdf is above 0. */
export function sampleTexture(map: ImportanceMap, u: f32, v: f32): Vec3 {
  const across = clamp(u, 0, ALMOST_ONE);
  const up = clamp(v, 0, ALMOST_ONE);
  const row = map.rows.find(0, up);
  const column = map.columns.find(row, across);
  const pdf = map.evenPdf(row, column);
  const heights = map.heights;
  const widths = map.widths;
  if (!heights || !widths) return vec3(map.columns.invert(row, column, across), map.rows.invert(0, row, up), pdf);
  return vec3(
    map.columns.invertOnto(widths, row, column, across),
    map.rows.invertOnto(heights, 0, row, up),
    pdf / (heights.pdf(0, row) * widths.pdf(row, column)),
  );
}

/** Per unit area. A point outside the unit square counts as the nearest one inside. */
export function texturePdf(map: ImportanceMap, u: f32, v: f32): f32 {
  const heights = map.heights;
  const widths = map.widths;
  if (!heights || !widths) return map.evenPdf(map.rows.cellAt(v), map.columns.cellAt(u));
  const row = heights.find(0, clamp(v, 0, ALMOST_ONE));
  const column = widths.find(row, clamp(u, 0, ALMOST_ONE));
  return map.evenPdf(row, column) / (heights.pdf(0, row) * widths.pdf(row, column));
}
