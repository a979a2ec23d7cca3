import type { ChannelLayout } from '../domain/channels.js';
import type { Counters, Delta, WorkUnit } from '../domain/work.js';
import { type Address, Heap, type HeapOptions } from '../runtime/heap.js';
import { KernelFilm } from '../runtime/kernel-film.js';
import { Channel, Counter, Layout } from '../runtime/layout.generated.js';
import { ReusedBuffer } from '../runtime/reused-buffer.js';

/** Where in the kernel's memory a unit finds what is not its own. */
export interface TraceContext {
  readonly view: Address;
  /** The film's channels that are recorded. */
  readonly channels: ChannelLayout;
  readonly shared: Address;
  readonly sharedBytes: number;
  /** A word that another thread sets to end the unit early. */
  readonly stopFlag: Address;
  readonly logging?: boolean;
}

/** Their names, in their order. */
const COUNTERS = Object.keys(Counter).map((name) => name[0].toLowerCase() + name.slice(1));

/** Runs work units on the calling thread. It keeps only buffers between units, so each result is a pure function. */
export class Tracer {
  private readonly heap: Heap;
  private readonly task: Address;
  private readonly buffers: Record<'active' | 'splits' | 'input', ReusedBuffer>;
  private readonly film: KernelFilm;
  private readonly pieces = new Map<number, Uint8Array[]>();

  constructor(kernel: Required<Pick<HeapOptions, 'memory' | 'module'>>) {
    const deliver = (channel: number, address: Address, bytes: number): void => {
      const piece = this.heap.view(Uint8Array, address >>> 0, bytes).slice();
      this.pieces.set(channel, [...(this.pieces.get(channel) ?? []), piece]);
    };
    this.heap = new Heap({ ...kernel, host: { deliver } });
    this.film = new KernelFilm(this.heap);
    this.task = this.heap.create(Layout.Task, { film: this.film.address });
    const buffer = (): ReusedBuffer => new ReusedBuffer(this.heap);
    this.buffers = { active: buffer(), splits: buffer(), input: buffer() };
  }

  /** From now on it runs this variant of its kernel. */
  useVariant(variant: WebAssembly.Module): void {
    this.heap.useVariant(variant);
  }

  trace(unit: WorkUnit, context: TraceContext): Delta {
    const { heap, task } = this;
    this.pieces.clear();
    this.load(unit, context);
    if (unit.tile) this.film.clear(context.channels, unit.tile);
    const counters = this.readCounters(heap.kernel.runTask(task) >>> 0);
    return {
      index: unit.index,
      complete: Atomics.load(heap.view(Int32Array, context.stopFlag, 1), 0) === 0,
      sums: unit.tile && this.film.read(),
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

  private load({ task, firstPass, passCount, tile, splits, range, input }: WorkUnit, context: TraceContext): void {
    const { x = 0, y = 0, width = 0, height = 0, active } = tile ?? {};
    const { view, shared, sharedBytes, stopFlag, logging = false } = context;
    const { buffers } = this;
    this.heap.write(Layout.Task, this.task, {
      kind: task,
      firstPass,
      passCount,
      view,
      shared,
      sharedBytes,
      stopFlag,
      logging,
      x,
      y,
      width,
      height,
      first: range?.first ?? 0,
      count: range?.count ?? 0,
      active: active ? buffers.active.fill(active) : 0,
      splits: splits ? buffers.splits.fill(splits.pixels) : 0,
      surveyPass: splits?.pass ?? 0,
      input: input ? buffers.input.fill(input) : 0,
      inputBytes: input?.length ?? 0,
    });
  }

  private readCounters(address: Address): Counters {
    const values = this.heap.view(Float64Array, address, Counter.End);
    const counters: Record<string, number> = {};
    for (let index = 0; index < values.length; index++)
      if (values[index] !== 0) counters[COUNTERS[index]] = values[index];
    return counters;
  }
}
