import { type ChannelLayout, type ChannelName, FILM_CHANNELS, sumCount } from '../domain/channels.js';
import type { Sums } from '../domain/sums.js';
import { total } from '../domain/total.js';
import type { Rectangle, TileSums } from '../domain/work.js';
import type { Address, Heap } from './heap.js';
import { Layout } from './layout.generated.js';
import { ReusedBuffer } from './reused-buffer.js';

/** Of a sum's two bins, as doubles and as 32-bit integers. */
const WIDE_BYTES = 2 * Float64Array.BYTES_PER_ELEMENT;
const NARROW_BYTES = 2 * Int32Array.BYTES_PER_ELEMENT;

/** A channel's range among the sums of all channels. */
interface Range {
  readonly name: ChannelName;
  readonly first: number;
  readonly count: number;
}

/**
 * The kernel's `Film`, in which one thread sums the samples of one tile at a time. Its buffer holds the bins of all channels,
 * then room for them as integers, and then their levels. So one copy takes a tile's result.
 */
export class KernelFilm {
  readonly address: Address;
  /** A channel that the kernel's `Film` lacks fails to compile here. */
  private readonly records = new Map<keyof typeof Layout.Film.fields, Address>();
  private readonly buffer: ReusedBuffer;
  /** What the records are now laid out for. */
  private channels?: ChannelLayout;
  private pixels = 0;
  private ranges: Range[] = [];
  private sums = 0;
  private bins: Address = 0;

  constructor(private readonly heap: Heap) {
    this.address = heap.create(Layout.Film, {});
    this.buffer = new ReusedBuffer(heap);
    for (const name of Object.keys(FILM_CHANNELS) as ChannelName[])
      this.records.set(name, heap.create(Layout.Sums, {}));
  }

  /** Has the kernel record these channels of a tile, with every sum at 0. */
  clear(channels: ChannelLayout, tile: Rectangle): void {
    if (channels !== this.channels || tile.width * tile.height !== this.pixels) this.layOut(channels, tile);
    this.heap.kernel.zeroBytes(this.bins, (WIDE_BYTES + NARROW_BYTES + 1) * this.sums);
  }

  private layOut(channels: ChannelLayout, tile: Rectangle): void {
    const { heap } = this;
    const names = Object.keys(channels) as ChannelName[];
    const counts = names.map((name) => sumCount(channels, name, tile));
    this.channels = channels;
    this.pixels = tile.width * tile.height;
    this.ranges = names.map((name, at) => ({ name, first: total(counts.slice(0, at)), count: counts[at] }));
    this.sums = total(counts);
    this.bins = this.buffer.reserve((WIDE_BYTES + NARROW_BYTES + 1) * this.sums);
    const levels = this.bins + (WIDE_BYTES + NARROW_BYTES) * this.sums;
    const film: Record<string, Address> = {};
    for (const [name, record] of this.records) {
      const range = this.ranges.find((each) => each.name === name);
      film[name] = range ? record : 0;
      if (range)
        heap.write(Layout.Sums, record, { bins: this.bins + WIDE_BYTES * range.first, levels: levels + range.first });
    }
    heap.write(Layout.Film, this.address, film);
  }

  /** A copy of the sums. Their arrays may share a buffer. */
  read(): TileSums {
    const { heap, ranges, sums, bins } = this;
    const narrow = bins + WIDE_BYTES * sums;
    const fits = ranges.map(({ first, count }) =>
      heap.kernel.narrowBins(bins + WIDE_BYTES * first, narrow + NARROW_BYTES * first, 2 * count),
    );
    const { buffer } = heap.view(Uint8Array, narrow, (NARROW_BYTES + 1) * sums).slice();
    const copy: Record<string, Sums> = {};
    for (const [at, { name, first, count }] of ranges.entries()) {
      copy[name] = {
        levels: new Uint8Array(buffer, NARROW_BYTES * sums + first, count),
        bins: fits[at]
          ? new Int32Array(buffer, NARROW_BYTES * first, 2 * count)
          : heap.view(Float64Array, bins + WIDE_BYTES * first, 2 * count).slice(),
      };
    }
    return copy;
  }
}
