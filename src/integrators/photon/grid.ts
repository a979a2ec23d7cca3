/** Lays out the kernel's hash grids. The threads sort the photons, so the host copies only whole ranges of them. */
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

/** One grid, with the sizes of its parts in bytes. They follow one another in this order. */
interface GridPlan {
  readonly radius: number;
  readonly slabs: readonly Uint8Array[][];
  readonly slabBuckets: number;
  readonly sizes: readonly [slabStarts: number, bucketStarts: number, records: number, spare: number];
}

function planGrid(radius: number, slabs: readonly Uint8Array[][], recordBytes: number): GridPlan {
  const slabBytes = slabs.map((pieces) => total(pieces.map(({ length }) => length)));
  const bytes = total(slabBytes);
  const slabBuckets = 2 ** (32 - Math.clz32(bytes / recordBytes / 2 / Slabs));
  const spare = Math.max(...slabBytes) > MaxScratchBytes ? aligned(bytes) : 0;
  const tableBytes = (entries: number): number => aligned(WORD * (entries + 1));
  return {
    radius,
    slabs,
    slabBuckets,
    sizes: [tableBytes(Slabs), tableBytes(Slabs * slabBuckets), aligned(bytes), spare],
  };
}

function writeGrid(blob: Uint8Array, header: number, at: number, plan: GridPlan, recordBytes: number): void {
  const { radius, slabs, slabBuckets, sizes } = plan;
  const data = new DataView(blob.buffer);
  const [slabsOffset, startsOffset, recordsOffset, spareOffset] = sizes.map(
    (_, part) => at - header + total(sizes.slice(0, part)),
  );
  writeRecord(data, Layout.HashGrid, header, {
    ...{ radius, cellsPerLength: cellsPerLengthOf(radius), recordBytes, slabBuckets },
    ...{ slabsOffset, startsOffset, recordsOffset, spareOffset },
  });
  let bytes = 0;
  for (const [slab, pieces] of slabs.entries()) {
    for (const piece of pieces) {
      blob.set(piece, header + recordsOffset + bytes);
      bytes += piece.length;
    }
    data.setUint32(at + WORD * (slab + 1), bytes / recordBytes, true);
  }
  data.setUint32(header + startsOffset + WORD * Slabs * slabBuckets, bytes / recordBytes, true);
}

/** The kernel's `GridSet`, with the grids of each pass in turn, for `sortGrids`. `recordBytes` is a multiple of 16. */
export function unsortedGrids(passes: readonly PassPhotons[], recordBytes: number): Uint8Array {
  const plans = passes.flatMap(({ payloads, radii }) => {
    const groups = groupsIn(payloads);
    return radii.map((radius, grid) => planGrid(radius, groups.slice(grid * Slabs, (grid + 1) * Slabs), recordBytes));
  });
  const headerOf = (index: number): number => Layout.GridSet.size + index * Layout.HashGrid.size;
  let at = aligned(headerOf(plans.length));
  const blob = new Uint8Array(at + total(plans.flatMap(({ sizes }) => sizes)));
  writeRecord(new DataView(blob.buffer), Layout.GridSet, 0, { count: plans.length });
  for (const [index, plan] of plans.entries()) {
    writeGrid(blob, headerOf(index), at, plan, recordBytes);
    at += total(plan.sizes);
  }
  return blob;
}
