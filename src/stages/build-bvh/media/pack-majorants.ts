import type { Grid } from '../../../domain/assets.js';
import { clamp } from '../../../domain/clamp.js';
import { column, length, multiply, type Vec3 } from '../../../domain/matrix.js';
import { matrixOf } from '../../../domain/scene/transform.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import type { RecordValues } from '../../../runtime/record.js';
import { byAxis, transformBox } from '../geometry/boxes.js';
import { fullScale, type GridPattern, voxelsOf, wrapsOf } from '../textures/models/grid.js';
import { packLattice, type WrapName } from '../textures/pack-lattice.js';

interface Range {
  readonly low: number;
  readonly high: number;
}

/** Finer cells bound the density more tightly, and take longer to walk through. */
const VOXELS_A_CELL = 8;
const MIN_CELLS = 8;
const MAX_CELLS = 64;
const AXES = [0, 1, 2];
/** The shorter of these counts. */
const MIN_FREE_PATH = { ofCoordinate: 2 ** -18, ofVoxel: 2 ** -10 };
const MAX_FLOAT = 3e38;

function cellsFor(voxels: number): number {
  return Math.min(voxels, MAX_CELLS, Math.max(MIN_CELLS, Math.ceil(voxels / VOXELS_A_CELL)));
}

/** Along one axis, the voxels that bear on each cell from −1 to `cells`. The outer two hold what is clamped, or none if white. */
function voxelsByCell(voxels: number, cells: number, wrap: WrapName, nearest: boolean): number[][] {
  const radius = nearest ? 0 : 0.5;
  const wrapped = (index: number): number =>
    wrap === 'repeat' ? (index + voxels) % voxels : clamp(index, 0, voxels - 1);
  const inner = Array.from({ length: cells }, (_, cell) => {
    const first = Math.floor((cell * voxels) / cells - radius);
    const end = Math.ceil(((cell + 1) * voxels) / cells + radius);
    return Array.from({ length: end - first }, (_, step) => wrapped(first + step));
  });
  return wrap === 'white' ? [[], ...inner, []] : [[0], ...inner, [voxels - 1]];
}

function storedRange({ size, channels, data }: Grid, channel: number, [xs, ys, zs]: readonly number[][]): Range {
  let low = Infinity;
  let high = -Infinity;
  for (const z of zs) {
    for (const y of ys) {
      const row = (z * size[1] + y) * size[0];
      for (const x of xs) {
        const stored = data[(row + x) * channels + channel];
        const value = Number.isFinite(stored) ? stored : 0;
        if (value < low) low = value;
        if (value > high) high = value;
      }
    }
  }
  return { low, high };
}

/** Filtering stays between the voxels, and what follows it is monotonic, so the extremes of the voxels are bounds. */
function densityRange(grid: Grid, { gamma, scale }: GridPattern, block: readonly number[][]): Range {
  if (block.some((voxels) => voxels.length === 0))
    return { low: Math.max(0, Math.min(...scale)), high: Math.max(0, ...scale) };
  const stored = Array.from({ length: grid.channels }, (_, channel) => storedRange(grid, channel, block));
  const raised = (value: number): number => (gamma === 1 ? value : Math.max(value, 0) ** gamma);
  let low = Infinity;
  let high = 0;
  for (const [channel, factor] of scale.entries()) {
    const range = stored[channel % grid.channels];
    const ends = [raised(range.low / fullScale(grid)) * factor, raised(range.high / fullScale(grid)) * factor];
    low = Math.min(low, ...ends);
    high = Math.max(high, ...ends);
  }
  return { low: Math.max(low, 0), high };
}

/**
 * For each channel, the density at which a free path is as short as the grid's coordinates can resolve. Anything denser
 * looks the same, as a voxel is opaque by then, but a path that scatters in it could not move.
 */
export function maxDensityOf(packing: Packing, pattern: GridPattern, extinction: Vec3): Vec3 {
  const { size } = voxelsOf(packing, pattern);
  const matrix = multiply(packing.toKernel, matrixOf(pattern.transform));
  const { min, max } = transformBox(matrix, { min: [0, 0, 0], max: [1, 1, 1] });
  const coordinate = Math.max(...max, ...min.map(Math.abs));
  const voxel = Math.min(...AXES.map((axis) => length(column(matrix, axis)) / size[axis]));
  const freePath = Math.min(coordinate * MIN_FREE_PATH.ofCoordinate, voxel * MIN_FREE_PATH.ofVoxel);
  return byAxis((channel) => Math.min(1 / (freePath * extinction[channel]), MAX_FLOAT));
}

/** The fields of a kernel `GridMedium` that bound its density. */
export function packMajorants(
  packing: Packing,
  pattern: GridPattern,
  maxDensity: Vec3,
): RecordValues<typeof Layout.GridMedium> {
  const grid = voxelsOf(packing, pattern);
  const wraps = wrapsOf(pattern);
  const cells = grid.size.map(cellsFor);
  const [xs, ys, zs] = AXES.map((axis) =>
    voxelsByCell(grid.size[axis], cells[axis], wraps[axis], pattern.filter === 'nearest'),
  );
  const ranges = zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => densityRange(grid, pattern, [x, y, z]))));
  // The tracker reaches the outer cells only along an axis that clamps.
  const coarseWraps = wraps.map((wrap) => (wrap === 'white' ? 'clamp' : wrap));
  const rangeStrides = [1, xs.length, xs.length * ys.length];

  const isEmptyLayer = (axis: number, cell: number): boolean =>
    ranges.every(({ high }, at) => high === 0 || Math.floor(at / rangeStrides[axis]) % (cells[axis] + 2) !== cell + 1);
  /** Where the medium stops, going down (−1) or up (1) an axis: the coordinate, and the cell that reaches to it. */
  const side = (axis: number, way: -1 | 1): { bound: number; cell: number } => {
    const outermost = way < 0 ? 0 : cells[axis] - 1;
    const clamps = coarseWraps[axis] === 'clamp';
    if (pattern.clipped || wraps[axis] === 'black' || (clamps && isEmptyLayer(axis, outermost + way))) {
      return { bound: Math.max(way, 0), cell: outermost };
    }
    if (cells[axis] === 1 && wraps[axis] !== 'white') return { bound: way * Infinity, cell: 0 };
    return { bound: way * Infinity, cell: clamps ? outermost + way : way * Infinity };
  };
  const [lows, highs] = [AXES.map((axis) => side(axis, -1)), AXES.map((axis) => side(axis, 1))];
  const maxLow = Math.min(...maxDensity);
  return {
    boxMin: lows.map(({ bound }) => bound),
    boxMax: highs.map(({ bound }) => bound),
    firstCell: lows.map(({ cell }) => cell),
    lastCell: highs.map(({ cell }) => cell),
    rangeStrides,
    maxDensity,
    coarse: packLattice(packing.heap, cells, coarseWraps, true),
    ranges: packing.heap.createAll(
      Layout.DensityRange,
      ranges.map(({ low, high }) => ({ low: Math.min(low, maxLow), high })),
    ),
  };
}
