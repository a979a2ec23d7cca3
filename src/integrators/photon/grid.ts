/** Lays out the kernel's hash grids. The threads sort the photons, so the host only lists whole ranges of them. */
import { total } from '../../domain/total.js';
import { GridSize, Layout } from '../../runtime/layout.generated.js';
import { writeRecord } from '../../runtime/record.js';

/** The photons of one pass. */
export interface PassPhotons {
  /** What its units returned, in their order: the runs of the kernel's photon/runs.ts. */
  readonly payloads: readonly Uint8Array[];
  /** For each of its grids, the usual radius of a search, in the kernel's space. */
  readonly radii: readonly number[];
}

const WORD = 4;
const CACHE_LINE = 64;
const { Slabs, PerPass, MaxScratchBytes } = GridSize;
const GROUPS = PerPass * Slabs;

const aligned = (bytes: number): number => Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;

export const cellsPerLengthOf = (radius: number): number => Math.min(0.5 / radius, 1e30);

/** For each group of the runs, its pieces in their order. */
function groupsIn(payloads: readonly Uint8Array[]): Uint8Array[][] {
  const groups = Array.from({ length: GROUPS }, (): Uint8Array[] => []);
  for (const { buffer, byteOffset, length } of payloads) {
    const data = new DataView(buffer, byteOffset, length);
    for (let run = 0, start = 0; run < length; run = start) {
      start = run + WORD * GROUPS;
      for (let group = 0; group < GROUPS; group++) {
        const end = run + data.getUint32(run + WORD * group, true);
        if (end <= start) continue;
        groups[group].push(new Uint8Array(buffer, byteOffset + start, end - start));
        start = end;
      }
    }
  }
  return groups;
}

/** What follows the headers for one grid. It begins with the slabs' starts, and the offsets of the other parts count from there. */
interface GridBody {
  readonly pieces: readonly Uint8Array[];
  readonly bytes: number;
  readonly slabBuckets: number;
  readonly starts: number;
  readonly records: number;
  readonly spare: number;
}

function bodyOf(slabs: readonly Uint8Array[][], recordBytes: number): GridBody {
  const slabBytes = slabs.map((pieces) => total(pieces.map(({ length }) => length)));
  const bytes = total(slabBytes);
  const slabBuckets = 2 ** (32 - Math.clz32(bytes / recordBytes / 2 / Slabs));
  const startsOffset = aligned(WORD * (Slabs + 1));
  const recordsOffset = startsOffset + aligned(WORD * (Slabs * slabBuckets + 1));
  const tables = new Uint32Array(recordsOffset / WORD);
  for (let slab = 0; slab < Slabs; slab++) tables[slab + 1] = tables[slab] + slabBytes[slab] / recordBytes;
  tables[startsOffset / WORD + Slabs * slabBuckets] = tables[Slabs];
  const spareBytes = Math.max(...slabBytes) > MaxScratchBytes ? aligned(bytes) : 0;
  const rest = new Uint8Array(aligned(bytes) - bytes + spareBytes);
  return {
    pieces: [new Uint8Array(tables.buffer), ...slabs.flat(), rest],
    bytes: recordsOffset + bytes + rest.length,
    slabBuckets,
    starts: startsOffset,
    records: recordsOffset,
    spare: recordsOffset + aligned(bytes),
  };
}

/**
 * The pieces of the kernel's `GridSet`, with the grids of each pass in turn, for `sortGrids`. `recordBytes` is a multiple
 * of 16.
 */
export function unsortedGrids(passes: readonly PassPhotons[], recordBytes: number): Uint8Array[] {
  const grids = passes.flatMap(({ payloads, radii }) => {
    const groups = groupsIn(payloads);
    return radii.map((radius, grid) => ({
      radius,
      ...bodyOf(groups.slice(grid * Slabs, (grid + 1) * Slabs), recordBytes),
    }));
  });
  const headerOf = (index: number): number => Layout.GridSet.size + index * Layout.HashGrid.size;
  const headers = new DataView(new ArrayBuffer(aligned(headerOf(grids.length))));
  writeRecord(headers, Layout.GridSet, 0, { count: grids.length });
  let body = headers.byteLength;
  for (const [index, { radius, slabBuckets, starts, records, spare, bytes }] of grids.entries()) {
    const start = body - headerOf(index);
    const cellsPerLength = cellsPerLengthOf(radius);
    writeRecord(headers, Layout.HashGrid, headerOf(index), {
      ...{ radius, cellsPerLength, recordBytes, slabBuckets },
      slabsOffset: start,
      startsOffset: start + starts,
      recordsOffset: start + records,
      spareOffset: start + spare,
    });
    body += bytes;
  }
  return [new Uint8Array(headers.buffer), ...grids.flatMap(({ pieces }) => pieces)];
}
