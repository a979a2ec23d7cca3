// The second step of sorting photons into grids: a counting sort of each slab into its buckets, in place. The threads that
// gather share the slabs among themselves.
import { copyBytes, Slice } from '../../memory/arrays';
import { borrowBytes, mark, release } from '../../memory/scratch';
import { bucketOf, cellIndices, GridSet, GridSize, gridAt, HashGrid, positionOf } from './grid';

function bucketAt(grid: HashGrid, record: usize): i32 {
  return bucketOf(grid, cellIndices(grid.cellsPerLength, positionOf(record)));
}

/** The records of a bucket keep their order. */
function sortSlab(grid: HashGrid, slab: i32): void {
  const start = mark();
  const stride = grid.recordBytes;
  const slabStarts = changetype<Slice<u32>>(changetype<usize>(grid) + grid.slabsOffset);
  const first = slabStarts.get(slab);
  const bytes = (slabStarts.get(slab + 1) - first) * stride;
  const spare = changetype<usize>(grid) + grid.spareOffset + first * stride;
  const copy = bytes > (GridSize.MaxScratchBytes as u32) ? spare : borrowBytes(bytes);
  const records = grid.records();
  const starts = grid.starts();
  memory.copy(copy, records + first * stride, bytes);
  for (let record = copy; record < copy + bytes; record += stride) {
    const bucket = bucketAt(grid, record);
    starts.set(bucket, starts.get(bucket) + 1);
  }
  // Each bucket is filled from its end, which leaves its cursor at its start.
  for (let bucket = slab * grid.slabBuckets, end = first; bucket < (slab + 1) * grid.slabBuckets; bucket++) {
    end += starts.get(bucket);
    starts.set(bucket, end);
  }
  for (let record = copy + bytes; record > copy; ) {
    record -= stride;
    const bucket = bucketAt(grid, record);
    starts.set(bucket, starts.get(bucket) - 1);
    copyBytes(records + starts.get(bucket) * stride, record, stride);
  }
  release(start);
}

function helpToSort(set: GridSet, count: i32): bool {
  for (let job = set.claimBelow(count); job >= 0; job = set.claimBelow(count)) {
    sortSlab(gridAt(changetype<usize>(set), job / GridSize.Slabs), job % GridSize.Slabs);
    set.finish();
  }
  return set.waitFor(count);
}

/** Call it before any search in a blob's grids. False if the unit has to stop first. */
export function sortGrids(blob: usize): bool {
  const set = changetype<GridSet>(blob);
  const count = set.count * GridSize.Slabs;
  return set.haveFinished(count) || helpToSort(set, count);
}
