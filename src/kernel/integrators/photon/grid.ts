// A hash grid over records that begin with their position, for finding all that lie within a radius. The host sorts
// them into it (src/integrators/photon/grid.ts). It holds offsets but no addresses, so it can be a batch's `shared`.
import { square } from '../../math/scalar';
import { broadcast, lengthSquared, maxLanes, minLanes, minus, plus, scale, Vec3 } from '../../math/vector';
import { Records, Slice } from '../../memory/arrays';
import { borrow } from '../../memory/scratch';

/** A blob begins with one of these for each of its grids. */
@unmanaged
export class HashGrid {
  /** The radius that it is best for: half a cell. */
  radius: f32;
  cellsPerLength: f32;
  /** One less than the number of buckets, a power of two. */
  mask: u32;
  recordBytes: u32;
  /** From this header to the index of each bucket's first record, with one more for the end. */
  startsOffset: u32;
  /** From this header to the records. */
  recordsOffset: u32;
}

/** The host hashes cells by the same numbers. Neighbours along x get neighbouring buckets, and so share cache lines. */
export const enum GridHash {
  StepY = 73856093,
  StepZ = 19349663,
  /** Cells further out than this count as the last one. */
  LastCell = 1073741824,
}

export function gridAt(blob: usize, index: i32): HashGrid {
  return changetype<Records<HashGrid>>(blob).at(index);
}

/** Three whole numbers. The fourth lane means nothing. */
function cellOf(grid: HashGrid, point: Vec3): v128 {
  const last = broadcast(GridHash.LastCell as f32);
  return f32x4.floor(minLanes(last, maxLanes(f32x4.neg(last), scale(point, grid.cellsPerLength))));
}

/** A search under way: a cell of the box around the ball, and a record of that cell's bucket. */
@unmanaged
export class GridSearch {
  center: Vec3;
  low: v128;
  high: v128;
  cell: v128;
  grid: HashGrid;
  radiusSquared: f32;
  /** Of the record that `nextNear` last gave. */
  distanceSquared: f32;
  next: usize;
  end: usize;
}

function openBucket(search: GridSearch): void {
  const grid = search.grid;
  const terms = i32x4.mul(search.cell, i32x4(1, GridHash.StepY, GridHash.StepZ, 0));
  const bucket =
    (i32x4.extract_lane(terms, 0) + i32x4.extract_lane(terms, 1) + i32x4.extract_lane(terms, 2)) & grid.mask;
  const starts = changetype<Slice<u32>>(changetype<usize>(grid) + grid.startsOffset);
  const records = changetype<usize>(grid) + grid.recordsOffset;
  search.next = records + starts.get(bucket) * grid.recordBytes;
  search.end = records + starts.get(bucket + 1) * grid.recordBytes;
}

/** Counts through the box like an odometer. False after its last cell. */
function stepCell(search: GridSearch): bool {
  const room = i32x4.bitmask(i32x4.lt_s(search.cell, search.high)) & 0b111;
  if (room === 0) return false;
  const axis = i32x4.splat(ctz<i32>(room));
  const lanes = i32x4(0, 1, 2, 3);
  const stepped = i32x4.sub(search.cell, i32x4.eq(lanes, axis));
  search.cell = v128.bitselect(search.low, stepped, i32x4.lt_s(lanes, axis));
  openBucket(search);
  return true;
}

/** The time that a search takes grows with the cube of `radius` over the grid's own. */
export function borrowGridSearch(grid: HashGrid, center: Vec3, radius: f32): GridSearch {
  const search = borrow<GridSearch>();
  search.center = center;
  search.low = i32x4.trunc_sat_f32x4_s(cellOf(grid, minus(center, broadcast(radius))));
  search.high = i32x4.trunc_sat_f32x4_s(cellOf(grid, plus(center, broadcast(radius))));
  search.cell = search.low;
  search.grid = grid;
  search.radiusSquared = square(radius);
  openBucket(search);
  return search;
}

/** The first three lanes of a record. The fourth may hold bits that are slow as a float, so it is cleared. */
export function positionOf(record: usize): Vec3 {
  return v128.and(v128.load(record), i32x4(-1, -1, -1, 0));
}

/** Two cells of the box may share a bucket, and a record must come up only once. */
function isInCell(search: GridSearch, position: Vec3): bool {
  const same = f32x4.eq(cellOf(search.grid, position), f32x4.convert_i32x4_s(search.cell));
  return (i32x4.bitmask(same) & 0b111) === 0b111;
}

/** The address of the next record within the radius; 0 when there are no more. */
export function nextNear(search: GridSearch): usize {
  const stride = search.grid.recordBytes;
  const center = search.center;
  const limit = search.radiusSquared;
  do {
    for (let record = search.next, end = search.end; record < end; record += stride) {
      const position = positionOf(record);
      const distanceSquared = lengthSquared(minus(position, center));
      if (distanceSquared < limit && isInCell(search, position)) {
        search.distanceSquared = distanceSquared;
        search.next = record + stride;
        return record;
      }
    }
  } while (stepCell(search));
  search.next = search.end;
  return 0;
}
