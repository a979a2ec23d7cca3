// A hash grid over records that begin with their position, for finding all that lie within a radius. Its buckets form
// slabs, which runs.ts and sort.ts fill independently. It holds offsets but no addresses, so it can be a batch's `shared`.
import { square } from '../../math/scalar';
import { broadcast, lengthSquared, maxLanes, minLanes, minus, plus, scale, Vec3 } from '../../math/vector';
import { Records, Slice, strideOf } from '../../memory/arrays';
import { borrow } from '../../memory/scratch';
import { SharedJobs } from '../../work/shared-jobs';

export const enum GridSize {
  Slabs = 32,
  /** A pass has at most one grid for surfaces and one for media. */
  PerPass = 2,
  /** A slab of up to this size is sorted on the scratch stack. */
  MaxScratchBytes = 4194304,
}

/** A blob begins with this, and goes on with a `HashGrid` for each grid. Its jobs are the slabs. */
@unmanaged
export class GridSet extends SharedJobs {
  count: i32;
}

@unmanaged
export class HashGrid {
  /** The radius that it is best for: half a cell. */
  radius: f32;
  cellsPerLength: f32;
  /** The buckets in a slab, a power of two. */
  slabBuckets: i32;
  recordBytes: u32;
  /** From this header to the index of each slab's first record, with one more for the end. */
  slabsOffset: u32;
  /** To the same for the buckets. The host sets only the last entry. */
  startsOffset: u32;
  recordsOffset: u32;
  /** To room for a copy of the records, if a slab is too large for the scratch stack. */
  spareOffset: u32;

  starts(): Slice<u32> {
    return changetype<Slice<u32>>(changetype<usize>(this) + this.startsOffset);
  }

  records(): usize {
    return changetype<usize>(this) + this.recordsOffset;
  }
}

export function gridAt(blob: usize, index: i32): HashGrid {
  return changetype<Records<HashGrid>>(blob + strideOf<GridSet>()).at(index);
}

/** Cells further out than this count as the last one. */
const LAST_CELL: f32 = 1073741824;

/** Three whole numbers, as floats. The fourth lane means nothing. */
function cellOf(cellsPerLength: f32, point: Vec3): v128 {
  return f32x4.floor(minLanes(broadcast(LAST_CELL), maxLanes(broadcast(-LAST_CELL), scale(point, cellsPerLength))));
}

/** The same, as integers. */
export function cellIndices(cellsPerLength: f32, point: Vec3): v128 {
  return i32x4.trunc_sat_f32x4_s(cellOf(cellsPerLength, point));
}

/** The same for all cells of a row along x, which therefore get neighbouring buckets and share cache lines. */
function rowHash(cell: v128): u32 {
  return ((i32x4.extract_lane(cell, 1) as u32) * 0x9e3779b1 + (i32x4.extract_lane(cell, 2) as u32)) * 0x85ebca6b;
}

export function slabOf(cell: v128): i32 {
  return (rowHash(cell) >>> (clz<u32>(GridSize.Slabs) + 1)) as i32;
}

export function bucketOf(grid: HashGrid, cell: v128): i32 {
  const place = (rowHash(cell) as i32) + i32x4.extract_lane(cell, 0);
  return slabOf(cell) * grid.slabBuckets + (place & (grid.slabBuckets - 1));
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
  const bucket = bucketOf(grid, search.cell);
  search.next = grid.records() + grid.starts().get(bucket) * grid.recordBytes;
  search.end = grid.records() + grid.starts().get(bucket + 1) * grid.recordBytes;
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
  search.low = cellIndices(grid.cellsPerLength, minus(center, broadcast(radius)));
  search.high = cellIndices(grid.cellsPerLength, plus(center, broadcast(radius)));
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
  const same = f32x4.eq(cellOf(search.grid.cellsPerLength, position), f32x4.convert_i32x4_s(search.cell));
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
