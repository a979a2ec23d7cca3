import type { Vec2, Vec3 } from '../../../domain/matrix.js';
import type { Plane } from './plane.js';

/** How to look at a texture along u or along v. */
export interface RasterAxis {
  readonly cells: number;
  /** Evenly spaced lookups in each cell. */
  readonly samples: number;
  /** The share of a cell's value that belongs to each neighbour, because the texture changes between lookups. */
  readonly bleed: number;
  /** Whether the first and the last cell are neighbours. */
  readonly cyclic: boolean;
}

export interface Raster {
  readonly u: RasterAxis;
  readonly v: RasterAxis;
  /** Whether the texture is surely black in a cell that neither a lookup nor bleeding has lit. */
  readonly complete: boolean;
}

export const MAX_CELLS = 2048;
/** Enough to follow the ramps between the texels of a tiny image, and a weight that varies by row. */
const MIN_CELLS = 64;
const FIGURE_CELLS = 256;
/** The part of a linear filter's tent that lies over each neighbouring texel. */
const TENT_OVERLAP = 1 / 8;

/** Cells for `features` equal steps, with which they line up unless there are too many. */
export function axisFor(features: number, smooth: boolean, cyclic: boolean): RasterAxis {
  const samples = Math.ceil(features / MAX_CELLS);
  const cells = Math.ceil(features / samples) * Math.ceil(MIN_CELLS / features);
  return { cells, samples, bleed: smooth || samples > 1 ? TENT_OVERLAP / samples : 0, cyclic };
}

/** Whether the map only flips or swaps the axes, and shifts by whole squares. */
export function keepsSquare({ alongU, alongV, corner }: Plane): boolean {
  const isAxis = ([x, y]: Vec2): boolean => x * y === 0 && Math.abs(x + y) === 1;
  return isAxis(alongU) && isAxis(alongV) && alongU[0] * alongV[0] + alongU[1] * alongV[1] === 0 && isWhole(corner);
}

export const isWhole = (pair: Vec2): boolean => pair.every(Number.isInteger);

/** How many of the `size` steps of a pattern's unit square are crossed on the way `along`, within reason. */
export function crossed(along: Vec2, size: Vec2): number {
  const steps = Math.ceil(Math.abs(along[0] * size[0]) + Math.abs(along[1] * size[1]));
  return Math.max(1, Math.min(steps, Math.ceil(Math.max(along[0] ? size[0] : 0, along[1] ? size[1] : 0, MAX_CELLS))));
}

/** A prime count of lookups cannot fall in step with a regular pattern. */
const PRIME_AXIS = axisFor(509, true, false);

/** Safe for any texture: its importance map is above 0 everywhere, in case the lookups have missed something. */
export const GENERAL_RASTER: Raster = { u: PRIME_AXIS, v: PRIME_AXIS, complete: false };

/** For a texture that is the same at all (u, v). */
export const UNIFORM_RASTER: Raster = {
  u: { ...axisFor(1, false, false), cells: 1 },
  v: axisFor(1, false, false),
  complete: true,
};

/** For one convex figure in the unit square of `plane`, on the colour `off`. */
export function figureRaster(plane: Plane, off: Vec3): Raster {
  // With 3×3 lookups a cell, even the tip of a triangle is within one cell of a lookup that falls inside.
  const axis = { cells: FIGURE_CELLS, samples: 3, bleed: TENT_OVERLAP / 3, cyclic: false };
  return { u: axis, v: axis, complete: keepsSquare(plane) && off.every((value) => value === 0) };
}
