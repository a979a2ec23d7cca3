import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { InputError } from '../../domain/errors.js';

/** The longest line or record. While this much lies ahead, a parser can read one without asking for more. */
const RECORD_BYTES = 2 ** 21;
const WINDOW_BYTES = 4 * RECORD_BYTES;
const UTF8_MARK_BYTES = 3;

/** Follows the last byte, so that loops over text need no second test for the end. */
const SENTINEL = Uint8Array.of(0x0a);

async function* toUtf8(
  start: Uint8Array,
  rest: AsyncIterator<Uint8Array>,
  encoding: string,
): AsyncIterator<Uint8Array> {
  const decoder = new TextDecoder(encoding);
  const recode = (chunk: Uint8Array) => Buffer.from(decoder.decode(chunk, { stream: true }));
  try {
    yield recode(start);
    for (let next = await rest.next(); !next.done; next = await rest.next()) yield recode(next.value);
  } finally {
    await rest.return?.();
  }
}

/** A few megabytes of a file at a time, so that parsers run synchronously over bytes and never hold the whole file. */
export class ByteWindow {
  bytes: Uint8Array = SENTINEL;
  view: DataView = new DataView(SENTINEL.buffer);
  /** The next byte to read. */
  at = 0;
  /** Where the file's bytes end in `bytes`. */
  end = 0;
  /** Whether `end` is the end of the file. */
  complete = false;
  private chunks: AsyncIterator<Uint8Array>;

  constructor(
    readonly path: string,
    chunks: AsyncIterable<Uint8Array>,
  ) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  get ahead(): Uint8Array {
    return this.bytes.subarray(this.at, this.end);
  }

  /** Slides on until `wanted` bytes, or all that are left, lie ahead. */
  async fill(wanted = WINDOW_BYTES): Promise<void> {
    const pieces = [this.ahead];
    let size = pieces[0].length;
    while (size < wanted && !this.complete) {
      const next = await this.chunks.next();
      if (next.done) this.complete = true;
      else size += pieces[pieces.push(next.value) - 1].length;
    }
    if (pieces.length === 1) return;
    const { buffer, byteOffset, length } = Buffer.concat([...pieces, SENTINEL]);
    this.bytes = new Uint8Array(buffer, byteOffset, length);
    this.view = new DataView(buffer, byteOffset, length);
    this.at = 0;
    this.end = size;
  }

  /** Calls `read` with the index of each record, until there were `count` or the file ends. Returns how many. */
  async records(count: number, read: (index: number) => void): Promise<number> {
    let index = 0;
    while (index < count) {
      if (this.end - this.at <= RECORD_BYTES) await this.fill();
      if (this.at >= this.end) break;
      index = this.readAhead(index, count, read);
    }
    return index;
  }

  private readAhead(first: number, count: number, read: (index: number) => void): number {
    const stop = this.complete ? this.end : this.end - RECORD_BYTES;
    let index = first;
    while (index < count && this.at < stop) read(index++);
    if (this.at > this.end && !this.complete) this.overrun();
    return index;
  }

  /** Steps over `size` bytes and returns where they start. */
  take(size: number): number {
    if (this.at + size > this.end) this.overrun();
    this.at += size;
    return this.at - size;
  }

  /** A little-endian count of 64 bits. */
  async count(): Promise<number> {
    await this.fill(8);
    return Number(this.view.getBigUint64(this.take(8), true));
  }

  /** A copy of the next `size` bytes, which is aligned for any kind of array. */
  async block(size: number): Promise<ArrayBuffer> {
    await this.fill(size);
    return this.bytes.slice(this.take(size), this.at).buffer;
  }

  private overrun(): never {
    return this.fail(this.complete ? 'the file is cut off' : `has a line or record of over ${RECORD_BYTES} bytes`);
  }

  /** From here on UTF-16 reads as UTF-8, and a byte-order mark is skipped. */
  async startText(): Promise<void> {
    const marked = getBOMEncoding(this.ahead);
    if (marked === 'utf-8') {
      this.at += UTF8_MARK_BYTES;
    } else if (marked) {
      this.chunks = toUtf8(this.ahead, this.chunks, marked);
      this.at = this.end;
      this.complete = false;
    }
    await this.fill();
  }

  fail(message: string): never {
    throw new InputError({ file: this.path, message });
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
