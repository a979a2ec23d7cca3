import type { Vec2 } from '../../../domain/matrix.js';
import type { Texture } from '../../../domain/scene/texture.js';
import type { Packing } from '../../../runtime/packing.js';
import { imageOf } from './pack-bitmap.js';
import { type PatternOf, type Plane, planeOf } from './plane.js';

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

const MAX_CELLS = 2048;
/** Enough to follow the ramps between the texels of a tiny image, and a weight that varies by row. */
const MIN_CELLS = 64;
const FIGURE_CELLS = 256;
/** The part of a linear filter's tent that lies over each neighbouring texel. */
const TENT_OVERLAP = 1 / 8;

/** Cells for `features` equal steps, with which they line up unless there are too many. */
function axisFor(features: number, smooth: boolean, cyclic: boolean): RasterAxis {
  const samples = Math.ceil(features / MAX_CELLS);
  const cells = Math.ceil(features / samples) * Math.ceil(MIN_CELLS / features);
  return { cells, samples, bleed: smooth || samples > 1 ? TENT_OVERLAP / samples : 0, cyclic };
}

/** Whether the map only flips or swaps the axes, and shifts by whole squares. */
function keepsSquare({ alongU, alongV, corner }: Plane): boolean {
  const isAxis = ([x, y]: Vec2): boolean => x * y === 0 && Math.abs(x + y) === 1;
  return isAxis(alongU) && isAxis(alongV) && alongU[0] * alongV[0] + alongU[1] * alongV[1] === 0 && isWhole(corner);
}

const isWhole = (pair: Vec2): boolean => pair.every(Number.isInteger);

/** How many of the `size` steps of a pattern's unit square are crossed on the way `along`, within reason. */
function crossed(along: Vec2, size: Vec2): number {
  const steps = Math.ceil(Math.abs(along[0] * size[0]) + Math.abs(along[1] * size[1]));
  return Math.max(1, Math.min(steps, Math.ceil(Math.max(along[0] ? size[0] : 0, along[1] ? size[1] : 0, MAX_CELLS))));
}

function bitmapRaster(packing: Packing, pattern: PatternOf<'bitmap'>): Raster {
  const { width, height } = imageOf(packing, pattern);
  const { wrap, wrapV = wrap, filter, threshold } = pattern;
  const plane = planeOf(pattern.uv);
  const axis = (along: Vec2): RasterAxis =>
    axisFor(crossed(along, [width, height]), filter === 'linear', (along[0] ? wrap : wrapV) === 'repeat');
  return { u: axis(plane.alongU), v: axis(plane.alongV), complete: keepsSquare(plane) && threshold === undefined };
}

function checkerRaster({ uv, count }: PatternOf<'checker'>): Raster {
  const { alongU, alongV, corner } = planeOf(uv, count);
  const linesUp = (along: Vec2): boolean =>
    isWhole(along) && along[0] * along[1] === 0 && Math.abs(along[0] + along[1]) <= MAX_CELLS;
  const complete =
    linesUp(alongU) && linesUp(alongV) && alongU[0] * alongV[0] + alongU[1] * alongV[1] === 0 && isWhole(corner);
  // A prime count of lookups cannot fall in step with the squares.
  const axis = (along: Vec2): RasterAxis =>
    complete ? axisFor(crossed(along, [1, 1]), false, false) : axisFor(509, true, false);
  return { u: axis(alongU), v: axis(alongV), complete };
}

function figureRaster({ uv, off }: PatternOf<'disk' | 'blade'>): Raster {
  // With 3×3 lookups a cell, even the tip of a triangle is within one cell of a lookup that falls inside.
  const axis = { cells: FIGURE_CELLS, samples: 3, bleed: TENT_OVERLAP / 3, cyclic: false };
  return { u: axis, v: axis, complete: keepsSquare(planeOf(uv)) && off.every((value) => value === 0) };
}

/** Where to look a texture up so as to miss as little as can be of it, over the unit square of (u, v). */
export function rasterOf(packing: Packing, texture: Texture): Raster {
  if ('type' in texture) {
    if (texture.type === 'bitmap') return bitmapRaster(packing, texture);
    if (texture.type === 'checker') return checkerRaster(texture);
    if (texture.type === 'disk' || texture.type === 'blade') return figureRaster(texture);
  }
  const v = axisFor(1, false, false);
  return { u: { ...v, cells: 1 }, v, complete: true };
}
