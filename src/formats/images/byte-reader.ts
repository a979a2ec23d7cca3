import { LIMITS } from '../../domain/limits.js';
import { bufferOf, viewOf } from '../bytes.js';

/** What is wrong with an image, from code that does not know the file's name. */
export class ImageFault extends Error {}

export function check(holds: boolean, fault: string): asserts holds {
  if (!holds) throw new ImageFault(fault);
}

export function checkSize(width: number, height: number): void {
  check(width >= 1 && height >= 1, `its size is ${width}x${height}`);
  check(
    Math.max(width, height) <= LIMITS.imageSide && width * height <= LIMITS.texturePixels,
    `its size is ${width}x${height}; the limits are ${LIMITS.imageSide} a side and ${LIMITS.texturePixels} pixels`,
  );
}

/** A few kilobytes can claim gigabytes of pixels, and in some formats even hold them. */
export function checkUnpackedSize(width: number, height: number, pixelBytes: number, file: Uint8Array): void {
  checkSize(width, height);
  const [needed, limit] = [width * height * pixelBytes, Math.max(LIMITS.imageBytes, LIMITS.imageRatio * file.length)];
  const claim = `its ${width}x${height} pixels would unpack to ${needed} bytes`;
  check(needed <= limit, `${claim}; the limit for a file of ${file.length} bytes is ${limit}`);
}

/** A little-endian cursor that cannot leave its bytes. */
export class ByteReader {
  private readonly view: DataView;

  constructor(
    private readonly source: Uint8Array,
    public position = 0,
  ) {
    this.view = viewOf(source);
  }

  get remaining(): number {
    return this.source.length - this.position;
  }

  /** Fails unless this many bytes are left. Called before allocating for a count that a header claims. */
  require(count: number): void {
    if (count >= 0 && count <= this.remaining) return;
    throw new ImageFault(
      `it is cut off or damaged: ${count} bytes are needed, ${Math.max(this.remaining, 0)} are left`,
    );
  }

  /** Moves on, and returns where it was. */
  skip(count: number): number {
    this.require(count);
    this.position += count;
    return this.position - count;
  }

  bytes(count: number): Uint8Array {
    return this.source.subarray(this.skip(count), this.position);
  }

  peek(ahead = 0): number | undefined {
    return this.source[this.position + ahead];
  }

  u8(): number {
    return this.source[this.skip(1)];
  }

  u16(): number {
    return this.view.getUint16(this.skip(2), true);
  }

  i32(): number {
    return this.view.getInt32(this.skip(4), true);
  }

  u32(): number {
    return this.view.getUint32(this.skip(4), true);
  }

  u64(): number {
    return this.u32() + this.u32() * 2 ** 32;
  }

  /** UTF-8 text up to the byte `end`, which is passed over. */
  textUntil(end: number): string {
    const stop = this.source.indexOf(end, this.position);
    check(stop >= 0, 'it is cut off in its header');
    return bufferOf(this.bytes(stop + 1 - this.position).subarray(0, -1)).toString('utf8');
  }
}
