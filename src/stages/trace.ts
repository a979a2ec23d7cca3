import { type ChannelName, sumCount } from '../domain/channels.js';
import { narrowed } from '../domain/sums.js';
import { total } from '../domain/total.js';
import {
  addCounters,
  type Counters,
  type Delta,
  type Rectangle,
  type TileSums,
  type WorkUnit,
} from '../domain/work.js';
import { type Address, Heap, type HeapOptions } from '../runtime/heap.js';
import { Channel, Counter, Layout } from '../runtime/layout.generated.js';
import { ReusedBuffer } from '../runtime/reused-buffer.js';

/** Where in the kernel's memory a unit finds what is not its own. */
export interface TraceContext {
  readonly view: Address;
  /** The film's channels that are recorded. */
  readonly channels: readonly ChannelName[];
  readonly shared: Address;
  readonly sharedBytes: number;
  /** A word that another thread sets to end the unit early. */
  readonly stopFlag: Address;
  readonly logging?: boolean;
}

const COUNTERS = Object.entries(Counter)
  .filter(([, index]) => index < Counter.End)
  .map(([name, index]) => [name[0].toLowerCase() + name.slice(1), index] as const);

/** The kernel's `Film` for one tile, with every sum at 0. */
class TileFilm {
  readonly address: Address;
  private readonly views: [ChannelName, { readonly levels: Uint8Array; readonly bins: Float64Array }][] = [];

  constructor(heap: Heap, buffer: ReusedBuffer, tile: Rectangle, channels: readonly ChannelName[]) {
    const counts = channels.map((name) => sumCount(name, tile));
    // All the bins come first, so that they are aligned; then the records, and then the levels.
    const binBytes = 2 * Float64Array.BYTES_PER_ELEMENT * total(counts);
    const recordBytes = Layout.Film.size + channels.length * Layout.Sums.size;
    let bins = buffer.fill(undefined, binBytes + recordBytes + total(counts));
    this.address = bins + binBytes;
    let levels = this.address + recordBytes;
    for (const [index, name] of channels.entries()) {
      const record = this.address + Layout.Film.size + index * Layout.Sums.size;
      // The type makes a channel that the kernel's `Film` lacks fail to compile.
      const field: keyof typeof Layout.Film.fields = name;
      heap.write(Layout.Film, this.address, { [field]: record });
      heap.write(Layout.Sums, record, { bins, levels });
      const sums = {
        levels: heap.view(Uint8Array, levels, counts[index]),
        bins: heap.view(Float64Array, bins, 2 * counts[index]),
      };
      this.views.push([name, sums]);
      bins += sums.bins.byteLength;
      levels += sums.levels.byteLength;
    }
  }

  /** A copy of the sums. */
  read(): TileSums {
    return Object.fromEntries(
      this.views.map(([name, { levels, bins }]) => [
        name,
        { levels: levels.slice(), bins: narrowed(bins) ?? bins.slice() },
      ]),
    );
  }
}

/** Runs work units on the calling thread. It keeps only buffers between units, so each result is a pure function. */
export class Tracer {
  private readonly heap: Heap;
  private readonly task: Address;
  private readonly buffers: Record<'film' | 'active' | 'input', ReusedBuffer>;
  private readonly pieces = new Map<number, Uint8Array[]>();

  constructor(kernel: Required<Pick<HeapOptions, 'memory' | 'module'>>) {
    const deliver = (channel: number, address: Address, bytes: number): void => {
      const piece = this.heap.view(Uint8Array, address >>> 0, bytes).slice();
      this.pieces.set(channel, [...(this.pieces.get(channel) ?? []), piece]);
    };
    this.heap = new Heap({ ...kernel, host: { deliver } });
    this.task = this.heap.create(Layout.Task, {});
    const buffer = (): ReusedBuffer => new ReusedBuffer(this.heap);
    this.buffers = { film: buffer(), active: buffer(), input: buffer() };
  }

  trace(unit: WorkUnit, context: TraceContext): Delta {
    const { heap, task } = this;
    this.pieces.clear();
    const film = unit.tile && new TileFilm(heap, this.buffers.film, unit.tile, context.channels);
    this.load(unit, context, film?.address ?? 0);
    const steps = unit.splats ? unit.passCount : 1;
    let counters: Counters = {};
    for (let step = 0; step < steps; step++) {
      heap.write(Layout.Task, task, { firstPass: unit.firstPass + step, passCount: unit.passCount / steps });
      heap.kernel.runTask(task);
      counters = addCounters(counters, this.readCounters());
    }
    return {
      index: unit.index,
      complete: Atomics.load(heap.view(Int32Array, context.stopFlag, 1), 0) === 0,
      sums: film?.read(),
      splats: unit.splats ? this.take(Channel.Splats) : undefined,
      payload: this.payloadOf(unit),
      counters,
    };
  }

  /** All that the last unit has sent on a channel. */
  take(channel: number): Uint8Array {
    const pieces = this.pieces.get(channel) ?? [];
    this.pieces.delete(channel);
    if (pieces.length === 1) return pieces[0];
    const whole = new Uint8Array(pieces.reduce((bytes, piece) => bytes + piece.length, 0));
    let at = 0;
    for (const piece of pieces) {
      whole.set(piece, at);
      at += piece.length;
    }
    return whole;
  }

  private payloadOf({ returnsInput }: WorkUnit): Uint8Array | undefined {
    if (returnsInput) return this.buffers.input.read();
    return this.pieces.has(Channel.Payload) ? this.take(Channel.Payload) : undefined;
  }

  private load({ task, tile, range, input }: WorkUnit, context: TraceContext, film: Address): void {
    const { x = 0, y = 0, width = 0, height = 0, active } = tile ?? {};
    const { view, shared, sharedBytes, stopFlag, logging = false } = context;
    const { buffers } = this;
    this.heap.write(Layout.Task, this.task, {
      ...{ kind: task, view, shared, sharedBytes, stopFlag, logging, x, y, width, height, film },
      ...(range ?? { first: 0, count: 0 }),
      active: active ? buffers.active.fill(active) : 0,
      input: buffers.input.fill(input),
      inputBytes: input?.length ?? 0,
    });
  }

  private readCounters(): Counters {
    const values = this.heap.view(Float64Array, this.heap.read(Layout.Task, this.task).counters, Counter.End);
    return Object.fromEntries(
      COUNTERS.filter(([, index]) => values[index] !== 0).map(([name, index]) => [name, values[index]]),
    );
  }
}
