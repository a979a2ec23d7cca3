import type { Address, Block, Heap } from './heap.js';

/** Kernel memory for contents that are replaced again and again. It grows when it must, so memory stays level. */
export class ReusedBuffer {
  private block?: Block;
  private bytes = 0;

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

  /** Holds `contents` from now on. */
  fill({ buffer, byteOffset, byteLength }: ArrayBufferView = new Uint8Array(0)): Address {
    this.heap
      .view(Uint8Array, this.reserve(byteLength), byteLength)
      .set(new Uint8Array(buffer, byteOffset, byteLength));
    return this.address;
  }

  /** A copy of what it holds now. */
  read(): Uint8Array {
    return this.heap.view(Uint8Array, this.address, this.bytes).slice();
  }
}
