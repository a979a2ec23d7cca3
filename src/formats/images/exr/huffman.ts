import { ByteReader, check } from '../byte-reader.js';

// The static Huffman code of PIZ and DWA: 16-bit symbols, and one more that repeats the last of them.

const LONGEST_CODE = 58;
/** In the table of code lengths, what is above the longest stands for a run of unused symbols. */
const SHORT_GAP = { code: 59, min: 2 };
const LONG_GAP = { code: 63, min: 6 };
const LENGTH_BITS = 6;
const QUICK_BITS = 12;
const DAMAGED = 'the Huffman code is not valid';

/** Bits from the highest of each byte down. Past the end it reads zeros, so callers check `position`. */
export class BitReader {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** Up to 17 bits. */
  peek(count: number): number {
    const { bytes } = this;
    const at = this.position >>> 3;
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8);
    return (word << (this.position & 7)) >>> (32 - count);
  }

  read(count: number): number {
    const value = this.peek(count);
    this.position += count;
    return value;
  }
}

/** A canonical code in which longer words have smaller values, and words of one length follow their symbols' order. */
interface Code {
  /** For each length, its symbols and the word of the first of them. */
  readonly symbols: readonly (readonly number[])[];
  readonly firstWord: readonly number[];
  /** The symbol and the length of the word that each `QUICK_BITS` bits begin with; 0 if that word is longer. */
  readonly quick: Int32Array;
}

function readCode(bits: BitReader, lowest: number, highest: number): Code {
  const symbols = Array.from({ length: LONGEST_CODE + 1 }, (): number[] => []);
  for (let symbol = lowest; symbol <= highest; ) {
    const length = bits.read(LENGTH_BITS);
    if (length === LONG_GAP.code) symbol += bits.read(8) + LONG_GAP.min;
    else if (length >= SHORT_GAP.code) symbol += length - SHORT_GAP.code + SHORT_GAP.min;
    else symbols[length].push(symbol++);
  }
  const firstWord = symbols.map(() => 0);
  for (let length = LONGEST_CODE; length > 1; length--) {
    firstWord[length - 1] = (firstWord[length] + symbols[length].length) >> 1;
  }
  const quick = new Int32Array(1 << QUICK_BITS);
  for (let length = 1; length <= QUICK_BITS; length++) {
    check(firstWord[length] + symbols[length].length <= 1 << length, DAMAGED);
    const spare = QUICK_BITS - length;
    for (const [index, symbol] of symbols[length].entries()) {
      const word = firstWord[length] + index;
      quick.fill((symbol << LENGTH_BITS) | length, word << spare, (word + 1) << spare);
    }
  }
  return { symbols, firstWord, quick };
}

function readSymbol(bits: BitReader, { symbols, firstWord, quick }: Code): number {
  let word = bits.peek(QUICK_BITS);
  const entry = quick[word];
  bits.position += entry ? entry & ((1 << LENGTH_BITS) - 1) : QUICK_BITS;
  if (entry) return entry >> LENGTH_BITS;
  for (let length = QUICK_BITS + 1; ; length++) {
    check(length <= LONGEST_CODE, DAMAGED);
    word = 2 * word + bits.read(1);
    const index = word - firstWord[length];
    if (index >= 0 && index < symbols[length].length) return symbols[length][index];
  }
}

export function decodeHuffman(packed: Uint8Array, count: number): Uint16Array {
  const values = new Uint16Array(count);
  if (count === 0) return values;
  const header = new ByteReader(packed);
  const [lowest, repeat, _tableBytes, dataBits, _reserved] = Array.from({ length: 5 }, () => header.u32());
  check(lowest <= repeat && repeat <= 2 ** 16, DAMAGED);

  const body = header.bytes(header.remaining);
  const bits = new BitReader(body);
  const code = readCode(bits, lowest, repeat);
  bits.position = 8 * Math.ceil(bits.position / 8);
  const end = Math.min(bits.position + dataBits, 8 * body.length);
  for (let at = 0; at < count; ) {
    const symbol = readSymbol(bits, code);
    if (symbol === repeat) {
      const stop = at + bits.read(8);
      check(at > 0 && stop <= count, DAMAGED);
      values.fill(values[at - 1], at, stop);
      at = stop;
    } else {
      values[at++] = symbol;
    }
    check(bits.position <= end, 'the Huffman code ends too soon');
  }
  return values;
}
