import type { Address, Block, Heap } from './heap.js';

/** Kernel memory for contents that are replaced again and again. It grows when it must, so memory stays level. */
export class ReusedBuffer {
  private block?: Block;
  private bytes = 0;

  constructor(private readonly heap: Heap) {}

  private get address(): Address {
    return this.block?.address ?? 0;
  }

  /** Holds `contents` from now on, or `bytes` zeros if there are none. */
  fill(contents: ArrayBufferView | undefined, bytes = contents?.byteLength ?? 0): Address {
    if (bytes > (this.block?.end ?? 0) - this.address) {
      if (this.block) this.heap.free(this.block);
      this.block = this.heap.borrow(Math.ceil(bytes * 1.25));
    }
    this.bytes = bytes;
    const target = this.heap.view(Uint8Array, this.address, bytes);
    if (contents) target.set(new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength));
    else target.fill(0);
    return this.address;
  }

  /** A copy of what it holds now. */
  read(): Uint8Array {
    return this.heap.view(Uint8Array, this.address, this.bytes).slice();
  }
}
