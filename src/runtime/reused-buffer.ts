import { total } from '../domain/total.js';
import type { Address, Block, Heap } from './heap.js';

/** Kernel memory for contents that are replaced again and again. It grows when it must, so memory stays level. */
export class ReusedBuffer {
  private block?: Block;
  /** Of what it holds now. */
  bytes = 0;

  constructor(private readonly heap: Heap) {}

  private get address(): Address {
    return this.block?.address ?? 0;
  }

  /** Makes room for `bytes` bytes, whose values are left as they are. */
  reserve(bytes: number): Address {
    if (bytes > (this.block?.end ?? 0) - this.address) {
      if (this.block) this.heap.free(this.block);
      this.block = this.heap.borrow(Math.ceil(bytes * 1.25));
    }
    this.bytes = bytes;
    return this.address;
  }

  /** Holds `contents` from now on: one array, or several in a row. */
  fill(contents: Uint8Array | readonly Uint8Array[] = []): Address {
    const pieces = contents instanceof Uint8Array ? [contents] : contents;
    const bytes = total(pieces.map(({ length }) => length));
    const target = this.heap.view(Uint8Array, this.reserve(bytes), bytes);
    let at = 0;
    for (const piece of pieces) {
      target.set(piece, at);
      at += piece.length;
    }
    return this.address;
  }

  /** A copy of what it holds now. */
  read(): Uint8Array {
    return this.heap.view(Uint8Array, this.address, this.bytes).slice();
  }
}
