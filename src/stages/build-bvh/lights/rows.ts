// The lights of a tree that is being built, as rows of one flat array: there may be millions.
import type { PackedLight } from './packed-light.js';

/** A light is a box in six dimensions: three of position, then three of the directions of its normals. */
export const DIMENSIONS = 6;
export const FIRST_DIRECTION = 3;

/** Where a row's fields start. Up to `intensity` they also describe a cluster; the rest are those of `LightBounds`. */
export const MIN = 0;
export const MAX = 6;
export const INTENSITY = 12;
export const BOX_SIZE = 13;
export const AXIS = 13;
export const SPREAD = 16;
export const CUTOFF = 17;
/** The light's place in the list that the rows were made from. */
export const INDEX = 18;
export const ROW_SIZE = 19;

/** Some lights in rows side by side. */
export interface Cluster {
  readonly start: number;
  readonly end: number;
  /** Around them all, with the sum of their intensities. */
  readonly box: readonly number[];
  /** What the heuristic charges for keeping them together. */
  readonly cost: number;
}

export const sizeOf = ({ start, end }: Cluster): number => end - start;

/** Distant lights have no place in a tree, and must not be among `sources`. */
export function rowsOf(sources: readonly PackedLight[]): Float64Array {
  const rows = new Float64Array(sources.length * ROW_SIZE);
  sources.forEach(({ bounds, weight }, index) => {
    if (!bounds) throw new Error('a distant light cannot be in the light tree');
    const { box, axis, spread, cutoff, intensity } = bounds;
    const row = index * ROW_SIZE;
    for (let k = 0; k < 3; k++) {
      rows[row + MIN + k] = box.min[k];
      rows[row + MAX + k] = box.max[k];
      rows[row + MIN + FIRST_DIRECTION + k] = Math.max(axis[k] - spread, -1);
      rows[row + MAX + FIRST_DIRECTION + k] = Math.min(axis[k] + spread, 1);
      rows[row + AXIS + k] = axis[k];
    }
    rows[row + INTENSITY] = intensity * weight;
    rows[row + SPREAD] = spread;
    rows[row + CUTOFF] = cutoff;
    rows[row + INDEX] = index;
  });
  return rows;
}

export function swapRows(rows: Float64Array, a: number, b: number): void {
  for (let field = 0; field < ROW_SIZE; field++) {
    const kept = rows[a * ROW_SIZE + field];
    rows[a * ROW_SIZE + field] = rows[b * ROW_SIZE + field];
    rows[b * ROW_SIZE + field] = kept;
  }
}
