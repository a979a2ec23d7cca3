import { InputError } from '../domain/errors.js';
import { LIMITS } from '../domain/limits.js';
import { column, type Matrix } from '../domain/matrix.js';
import { noteFeatures } from './features.js';
import { Layout } from './layout.generated.js';
import { createMemory, instantiate, type KernelFunctions, type KernelHost, kernelModule } from './module.js';
import { type RecordLayout, type RecordValues, readRecord, type StoredRecord, writeRecord } from './record.js';

/** A place in the kernel's memory; 0 is null. */
export type Address = number;

/** The bytes from `start` up to `end`. */
export interface Span {
  start: Address;
  end: Address;
}

/** An allocation. Its span includes the padding that aligns `address`. */
export interface Block extends Readonly<Span> {
  readonly address: Address;
}

interface ArrayType<T> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}

export interface HeapOptions {
  /** Share the memory of another thread's heap. */
  readonly memory?: WebAssembly.Memory;
  readonly module?: WebAssembly.Module;
  readonly host?: KernelHost;
  /** Take over the `spare` bytes of a heap in that memory which is no longer used. */
  readonly spare?: Span[];
}

const PAGE = 65_536;
/** Pages cost nothing until they are touched, so these are generous. */
const MIN_GROWTH = 4 << 20;
const SCRATCH_BYTES = 8 << 20;
/** For the kernel's unchecked borrows: see its memory/scratch.ts. */
const SCRATCH_MARGIN = 1 << 19;
/** The kernel reads this far past a record, to load a vector or to prefetch, so the memory must go on that far. */
const OVERREAD = 256;
/** Records start on a cache line when they are at least this large. */
const CACHE_LINE = 64;

const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;
const mebibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20)} MiB`;

/**
 * One thread's handle on the kernel: an instance, and an allocator over the shared memory.
 * Growing a memory is atomic, so the heaps of several threads never hand out the same bytes.
 */
export class Heap {
  readonly memory: WebAssembly.Memory;
  readonly module: WebAssembly.Module;
  kernel: KernelFunctions;
  /** The free bytes, in the order of their addresses. They are all zero. */
  readonly spare: Span[];
  /** While this is set, `allocate` adds to it what it hands out, so that an owner can free it all later. */
  ledger?: Span[];
  private data: DataView;
  private readonly host: KernelHost;
  private readonly scratch: Address;

  constructor(options: HeapOptions = {}) {
    const { memory = createMemory(), module = kernelModule(), host = { deliver: () => {} }, spare = [] } = options;
    this.memory = memory;
    this.module = module;
    this.spare = spare;
    this.data = new DataView(memory.buffer);
    this.host = host;
    this.scratch = this.allocate(SCRATCH_BYTES + SCRATCH_MARGIN);
    this.kernel = this.instanceOf(module);
  }

  /** From now on `kernel` is this variant of the module (see specialize.ts). */
  useVariant(variant: WebAssembly.Module): void {
    this.kernel = this.instanceOf(variant);
  }

  private instanceOf(module: WebAssembly.Module): KernelFunctions {
    const kernel = instantiate(module, this.memory, this.host);
    kernel.useScratch(this.scratch, SCRATCH_BYTES);
    return kernel;
  }

  /** Zeroed bytes, aligned for vectors. A vector may be read from the last of them. */
  allocate(bytes: number): Address {
    const { address, start, end } = this.borrow(bytes);
    const last = this.ledger?.at(-1);
    if (last?.end === start) last.end = end;
    else this.ledger?.push({ start, end });
    return address;
  }

  /** As `allocate`, for bytes that the caller will `free` itself. It takes the first span that fits. */
  borrow(bytes: number): Block {
    const alignment = bytes >= 4 * CACHE_LINE ? CACHE_LINE : 16;
    const size = roundUp(Math.max(bytes, 1), 16);
    const span = this.spare.find(({ start, end }) => roundUp(start, alignment) + size <= end) ?? this.grow(size);
    const address = roundUp(span.start, alignment);
    const block = { address, start: span.start, end: address + size };
    span.start = block.end;
    if (span.start === span.end) this.spare.splice(this.spare.indexOf(span), 1);
    return block;
  }

  /** Only the bytes below `writtenEnd` are wiped, so that pages which were never touched stay free of charge. */
  free({ start, end }: Span, writtenEnd = end): void {
    // Shared memory is filled element by element, so wide ones are quicker.
    this.view(Float64Array, start, Math.ceil((writtenEnd - start) / 8)).fill(0);
    const { spare } = this;
    let at = spare.findLastIndex((span) => span.start < start) + 1;
    const merged = { start, end };
    if (spare[at]?.start === end) merged.end = spare.splice(at, 1)[0].end;
    if (spare[at - 1]?.end === start) merged.start = spare.splice(--at, 1)[0].start;
    spare.splice(at, 0, merged);
  }

  /** A view stays good when the memory grows, since shared memory never moves. */
  view<T>(type: ArrayType<T>, address: Address, length: number): T {
    return new type(this.memory.buffer, address, length);
  }

  copy(array: ArrayBufferView): Address {
    const address = this.allocate(array.byteLength);
    this.view(Uint8Array, address, array.byteLength).set(
      new Uint8Array(array.buffer, array.byteOffset, array.byteLength),
    );
    return address;
  }

  /** A new record. Fields that are left out are zero. */
  create<L extends RecordLayout>(layout: L, values: RecordValues<L>): Address {
    return this.createAll(layout, [values]);
  }

  /** New records side by side: the kernel's `Records`. */
  createAll<L extends RecordLayout>(layout: L, list: readonly RecordValues<L>[]): Address {
    const address = this.allocate(layout.size * list.length);
    for (const [index, values] of list.entries()) this.write(layout, address + index * layout.size, values);
    return address;
  }

  createAffine(matrix: Matrix): Address {
    const [x, y, z, origin] = [0, 1, 2, 3].map((index) => column(matrix, index));
    return this.create(Layout.Affine, { x, y, z, origin });
  }

  write<L extends RecordLayout>(layout: L, address: Address, values: RecordValues<L>): void {
    const data = this.dataUpTo(address + layout.size);
    writeRecord(data, layout, address, values);
    noteFeatures(data, layout, values);
  }

  read<L extends RecordLayout>(layout: L, address: Address): StoredRecord<L> {
    return readRecord(this.dataUpTo((address >>> 0) + layout.size), layout, address >>> 0);
  }

  private dataUpTo(end: Address): DataView {
    if (end > this.data.byteLength) {
      // Growing by nothing makes this thread see what others have added.
      this.memory.grow(0);
      this.data = new DataView(this.memory.buffer);
    }
    return this.data;
  }

  private grow(bytes: number): Span {
    const size = roundUp(Math.max(bytes + OVERREAD, MIN_GROWTH), PAGE);
    let start: Address;
    try {
      start = this.memory.grow(size / PAGE) * PAGE;
    } catch {
      const needed = mebibytes(this.memory.buffer.byteLength + size);
      throw new InputError({
        message: `the scene needs at least ${needed} of kernel memory and the limit is ${mebibytes(LIMITS.kernelBytes)}; use instances, fewer triangles or smaller textures`,
      });
    }
    const span = { start, end: start + size - OVERREAD };
    this.spare.push(span);
    return span;
  }
}
