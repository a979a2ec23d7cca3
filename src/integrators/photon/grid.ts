/** Sorts records into the kernel's hash grids. Every thread waits for this, so it is two plain passes over them. */
import { GridHash, Layout } from '../../runtime/layout.generated.js';
import { writeRecord } from '../../runtime/record.js';

export interface GridContents {
  /** Records that begin with x, y and z as 32-bit floats. Those in one bucket keep their order. */
  readonly pieces: readonly Uint8Array[];
  /** The usual radius of a search, in the kernel's space. */
  readonly radius: number;
}

const WORD = 4;
const CACHE_LINE = 64;
const { StepY, StepZ, LastCell } = GridHash;

const aligned = (bytes: number): number => Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;

export function wordsOf(bytes: Uint8Array): Int32Array {
  const source = bytes.byteOffset % WORD === 0 ? bytes : new Uint8Array(bytes);
  return new Int32Array(source.buffer, source.byteOffset, source.length / WORD);
}

/** Rounds as the kernel does. */
function cellOf(coordinate: number, cellsPerLength: number): number {
  const cell = Math.fround(coordinate * cellsPerLength);
  return Math.floor(Math.max(-LastCell, Math.min(cell, LastCell))) | 0;
}

/** Each record's bucket. `sizes` counts them. */
function bucketsOf(words: Int32Array, stride: number, cellsPerLength: number, sizes: Int32Array): Int32Array {
  const floats = new Float32Array(words.buffer, words.byteOffset, words.length);
  const buckets = new Int32Array(words.length / stride);
  const mask = sizes.length - 1;
  for (let index = 0, at = 0; index < buckets.length; index++, at += stride) {
    const row = Math.imul(cellOf(floats[at + 1], cellsPerLength), StepY);
    const layer = Math.imul(cellOf(floats[at + 2], cellsPerLength), StepZ);
    const bucket = (cellOf(floats[at], cellsPerLength) + row + layer) & mask;
    buckets[index] = bucket;
    sizes[bucket]++;
  }
  return buckets;
}

function sizesToStarts(sizes: Int32Array): void {
  for (let bucket = 0, total = 0; bucket < sizes.length; bucket++) {
    const size = sizes[bucket];
    sizes[bucket] = total;
    total += size;
  }
}

function scatter(
  words: Int32Array,
  stride: number,
  buckets: Int32Array,
  cursors: Int32Array,
  sorted: Int32Array,
): void {
  for (let index = 0, from = 0; index < buckets.length; index++, from += stride) {
    const to = stride * cursors[buckets[index]]++;
    for (let word = 0; word < stride; word += 4) {
      sorted[to + word] = words[from + word];
      sorted[to + word + 1] = words[from + word + 1];
      sorted[to + word + 2] = words[from + word + 2];
      sorted[to + word + 3] = words[from + word + 3];
    }
  }
}

/**
 * One blob with a grid for each entry, which the kernel's `gridAt` finds by its index. `recordBytes` is a multiple of
 * 16. The blob begins with `Layout.HashGrid` headers.
 */
export function buildGrids(grids: readonly GridContents[], recordBytes: number): Uint8Array {
  let end = aligned(grids.length * Layout.HashGrid.size);
  const places = grids.map(({ pieces }) => {
    const bytes = pieces.reduce((total, piece) => total + piece.length, 0);
    const bucketCount = 2 ** (32 - Math.clz32(bytes / recordBytes / 2));
    const starts = end;
    const records = starts + aligned(WORD * (bucketCount + 1));
    end = records + aligned(bytes);
    return { bucketCount, starts, records, bytes };
  });
  const blob = new ArrayBuffer(end);
  const stride = recordBytes / WORD;
  for (const [index, { bucketCount, starts, records, bytes }] of places.entries()) {
    const { radius } = grids[index];
    const header = index * Layout.HashGrid.size;
    const cellsPerLength = Math.fround(Math.min(0.5 / radius, 1e30));
    writeRecord(new DataView(blob), Layout.HashGrid, header, {
      ...{ radius, cellsPerLength, recordBytes, mask: bucketCount - 1 },
      ...{ startsOffset: starts - header, recordsOffset: records - header },
    });
    // A bucket's cursor ends where the next bucket starts, so the cursors are the table without its leading 0.
    const cursors = new Int32Array(blob, starts + WORD, bucketCount);
    const pieces = grids[index].pieces.map(wordsOf);
    const buckets = pieces.map((words) => bucketsOf(words, stride, cellsPerLength, cursors));
    sizesToStarts(cursors);
    const sorted = new Int32Array(blob, records, bytes / WORD);
    for (const [at, words] of pieces.entries()) scatter(words, stride, buckets[at], cursors, sorted);
  }
  return new Uint8Array(blob);
}
