import type { Sampler } from '../../../domain/scene/film.js';
import type { Address } from '../../kernel/heap.js';
import { Layout, SamplerKind } from '../../kernel/layout.generated.js';
import type { Packing } from '../packing.js';

const KINDS = { sobol: SamplerKind.Sobol, stratified: SamplerKind.Stratified, independent: SamplerKind.Independent };
const INDEX_BITS = 16;

/** Sobol's second to fourth dimensions: the inner coefficients of each polynomial, and its first numbers (Joe and Kuo 2008). */
const POLYNOMIALS = [
  { inner: 0, first: [1] },
  { inner: 1, first: [1, 3] },
  { inner: 1, first: [1, 3, 1] },
];

/** Number k, from 0, is a binary fraction of k + 1 bits. */
function directionNumbers({ inner, first }: (typeof POLYNOMIALS)[number]): number[] {
  const degree = first.length;
  const numbers = [...first];
  for (let k = degree; k < INDEX_BITS; k++) {
    let next = numbers[k - degree] ^ (numbers[k - degree] << degree);
    for (let lag = 1; lag < degree; lag++) if ((inner >> (degree - 1 - lag)) & 1) next ^= numbers[k - lag] << lag;
    numbers.push(next);
  }
  return numbers;
}

function reversed(value: number, bits: number): number {
  let result = 0;
  for (let bit = 0; bit < bits; bit++) result |= ((value >> bit) & 1) << (bits - 1 - bit);
  return result;
}

/** For each byte of the bit-reversed index and each of its values, four bit-reversed coordinates. */
function sobolTable(): Uint32Array {
  const dimensions = [new Array<number>(INDEX_BITS).fill(1), ...POLYNOMIALS.map(directionNumbers)];
  return Uint32Array.from({ length: 2 * 256 * 4 }, (_, at) => {
    const entry = at >> 2;
    const index = reversed((entry & 255) << (8 * (entry >> 8)), INDEX_BITS);
    return dimensions[at & 3].reduce(
      (point, number, k) => ((index >> k) & 1 ? point ^ reversed(number, k + 1) : point),
      0,
    );
  });
}

export function packSampler({ heap, once }: Packing, { type, seed, strata }: Sampler): Address {
  const table = once(sobolTable, () => heap.copy(sobolTable()));
  return heap.create(Layout.Sampler, { kind: KINDS[type], seed, strata, sobolTable: table });
}
