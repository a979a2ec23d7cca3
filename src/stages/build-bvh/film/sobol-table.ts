/**
 * The table behind the kernel's `sobolPoint`. Every pair of coordinates is Sobol's first two dimensions, taken in an
 * order of its own and under a linear scramble (Matoušek 1998). All of that is linear over bits, so a point is the XOR
 * of one column for each bit of its index.
 */
import { BlockSize, SobolSize } from '../../../runtime/layout.generated.js';
import { RANK_COLUMNS } from './rank-columns.js';
import { SOBOL_ORDERS } from './sobol-orders.js';

const LANES = 4;
const WORD_BITS = 32;
const DIGIT_VALUES = 2 ** SobolSize.DigitBits;
const DIGITS = SobolSize.IndexBits / SobolSize.DigitBits;

/** The XOR of the columns whose bits are set in `vector`, the lowest bit first. */
function transform(columns: readonly number[], vector: number): number {
  let sum = 0;
  for (let bit = 0; bit < columns.length && vector >>> bit !== 0; bit++) if ((vector >>> bit) & 1) sum ^= columns[bit];
  return sum;
}

/** The same words on every machine (Marsaglia 2003). */
function fixedWords(): () => number {
  let word = 0x2545f491;
  return () => {
    word ^= word << 13;
    word ^= word >>> 17;
    word ^= word << 5;
    return word >>> 0;
  };
}

/** A coordinate's binary fraction for each bit of the index. */
function columnsOf(coordinate: number, nextWord: () => number): number[] {
  const bits = Array.from({ length: SobolSize.IndexBits }, (_, bit) => bit);
  // Each digit of the fraction flips some of those below it.
  const scramble = bits.map((digit) => (nextWord() | (1 << (WORD_BITS - 1))) >>> digit);
  // The first dimension's matrix is the identity, and the second's is Pascal's triangle.
  const plain = [1];
  for (const bit of bits) plain.push((plain[bit] << 1) ^ (coordinate % 2 === 0 ? 0 : plain[bit]));
  const pair = coordinate >> 1;
  const unsearched = (bit: number): number =>
    2 ** bit + ((Math.imul(pair, 0x9e3779b9 + 2 * bit * 0x632be5ab) >>> 8) % 2 ** bit);
  return bits.map((bit) => transform(scramble, transform(plain, SOBOL_ORDERS[pair][bit] ?? unsearched(bit))));
}

/** For each draw, each digit of the index and each of its values, the four coordinates that it adds. */
export function sobolTable(): Uint32Array {
  const table = new Uint32Array(SobolSize.Draws * DIGITS * DIGIT_VALUES * LANES);
  const nextWord = fixedWords();
  for (let coordinate = 0; coordinate < LANES * SobolSize.Draws; coordinate++) {
    const columns = columnsOf(coordinate, nextWord);
    const first = Math.floor(coordinate / LANES) * DIGITS * DIGIT_VALUES;
    for (let entry = 0; entry < DIGITS * DIGIT_VALUES; entry++) {
      const index = (entry % DIGIT_VALUES) << (SobolSize.DigitBits * Math.floor(entry / DIGIT_VALUES));
      table[(first + entry) * LANES + (coordinate % LANES)] = transform(columns, index);
    }
  }
  return table;
}

/** For each rank of a pixel in its block and each draw, the digital shift of the four coordinates. */
export function rankShifts(): Uint32Array {
  const coordinates = LANES * SobolSize.Draws;
  return Uint32Array.from(
    { length: 4 ** BlockSize.SideBits * coordinates },
    (_, at) => transform(RANK_COLUMNS[at % coordinates], Math.floor(at / coordinates)) << (WORD_BITS / 2),
  );
}
