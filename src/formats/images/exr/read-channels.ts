import { messageOf } from '../../../domain/errors.js';
import type { Channel } from '../../../domain/frame.js';
import { LIMITS } from '../../../domain/limits.js';
import { viewOf } from '../../bytes.js';
import { ByteReader, check, checkUnpackedSize, ImageFault } from '../byte-reader.js';
import { type Block, layOutBlock, type Plane } from './block.js';
import { COMPRESSIONS, type Compression } from './compressions.js';
import { halfValues } from './half.js';
import { type Header, sampleBytes, type Window } from './header.js';
import { WRONG_SIZE } from './zip.js';

/** One channel's share of an interleaved array that covers the data window. */
export interface Strided {
  readonly data: Channel;
  readonly offset: number;
  readonly stride: number;
}

interface Chunk {
  readonly window: Window;
  readonly packed: Uint8Array;
}

/** The chunks of the full resolution, which come first in the table, row by row. */
function findChunks(bytes: Uint8Array, { dataWindow, tile, part, tableAt }: Header, lines: number): Chunk[] {
  const { width, height } = tile ?? { width: dataWindow.width, height: lines };
  const across = Math.ceil(dataWindow.width / width);
  const count = across * Math.ceil(dataWindow.height / height);
  const table = new ByteReader(bytes, tableAt);
  table.require(8 * count);
  return Array.from({ length: count }, (_, index) => {
    const [column, row] = [index % across, Math.floor(index / across)];
    const window = {
      x: dataWindow.x + column * width,
      y: dataWindow.y + row * height,
      width: Math.min(width, dataWindow.width - column * width),
      height: Math.min(height, dataWindow.height - row * height),
    };
    const reader = new ByteReader(bytes, table.u64());
    const label = [...(part === undefined ? [] : [part]), ...(tile ? [column, row, 0, 0] : [window.y])];
    check(
      label.every((expected) => reader.i32() === expected),
      `it is unfinished or damaged: block ${index} is not where the table says`,
    );
    return { window, packed: reader.bytes(reader.i32()) };
  });
}

function unpack(packed: Uint8Array, block: Block, compression: Compression): Uint8Array {
  if (packed.length === block.byteLength) return packed;
  try {
    check(block.byteLength <= packed.length * compression.bestRatio, WRONG_SIZE);
    const unpacked = compression.unpack(packed, block);
    check(unpacked.length === block.byteLength, WRONG_SIZE);
    return unpacked;
  } catch (thrown) {
    throw new ImageFault(
      `the pixels at line ${block.window.y} are damaged (${compression.name}): ${messageOf(thrown)}`,
    );
  }
}

function readRow(view: DataView, at: number, { channel: { type } }: Plane, row: Channel): void {
  if (type === 'half') {
    const halves = halfValues();
    for (let x = 0; x < row.length; x++) row[x] = halves[view.getUint16(at + 2 * x, true)];
  } else if (type === 'float') {
    for (let x = 0; x < row.length; x++) row[x] = view.getFloat32(at + 4 * x, true);
  } else {
    for (let x = 0; x < row.length; x++) row[x] = view.getUint32(at + 4 * x, true);
  }
}

/** A sample of a subsampled channel fills all the pixels up to the next one. */
function copyPlane(
  view: DataView,
  plane: Plane,
  block: Window,
  image: Window,
  { data, offset, stride }: Strided,
): void {
  const { xSampling, ySampling } = plane.channel;
  const top = Math.ceil(block.y / ySampling) * ySampling - image.y;
  const row = data instanceof Uint32Array ? new Uint32Array(plane.width) : new Float32Array(plane.width);
  for (const [index, at] of plane.rows.entries()) {
    readRow(view, at, plane, row);
    for (let y = top + index * ySampling; y < top + (index + 1) * ySampling; y++) {
      let to = offset + stride * (y * image.width + block.x - image.x);
      for (let x = 0; x < block.width; x++, to += stride) data[to] = row[xSampling === 1 ? x : (x / xSampling) | 0];
    }
  }
}

/** Channels to interleave in one array. A name that the file lacks reads as 0. */
export interface Group {
  readonly names: readonly string[];
  /** Read whole numbers as they are, into a `Uint32Array`. */
  readonly whole?: boolean;
}

/** An array for each group. */
export function readChannels(bytes: Uint8Array, header: Header, groups: readonly Group[]): Channel[] {
  const { channels, dataWindow } = header;
  const compression: Compression | undefined = COMPRESSIONS[header.compression];
  const known = Object.values(COMPRESSIONS).map(({ name }) => name);
  check(compression !== undefined, `its compression (code ${header.compression}) is none of ${known.join(', ')}`);

  const pixels = dataWindow.width * dataWindow.height;
  const size = channels.reduce((sum, c) => sum + (pixels * sampleBytes(c.type)) / (c.xSampling * c.ySampling), 0);
  const needed = Math.max(size, 4 * pixels * groups.flatMap(({ names }) => names).length);
  check(needed <= LIMITS.unpackedBytes, `it unpacks to ${needed} bytes; the limit is ${LIMITS.unpackedBytes}`);
  check(size <= bytes.length * compression.bestRatio, `it is cut off: too short for ${size} bytes of pixels`);
  checkUnpackedSize(dataWindow.width, dataWindow.height, Math.ceil(needed / pixels), bytes);
  const chunks = findChunks(bytes, header, compression.lines);

  const arrays = groups.map(({ names, whole }) => new (whole ? Uint32Array : Float32Array)(pixels * names.length));
  const targets = groups.flatMap(({ names }, group) =>
    names.map((name, offset) => ({
      plane: channels.findIndex((channel) => channel.name === name),
      target: { data: arrays[group], offset, stride: names.length },
    })),
  );
  for (const { window, packed } of chunks) {
    const block = layOutBlock(channels, window);
    const view = viewOf(unpack(packed, block, compression));
    for (const { plane, target } of targets) {
      if (plane >= 0) copyPlane(view, block.planes[plane], window, dataWindow, target);
    }
  }
  return arrays;
}
