// Searches for the order in which each pair of dimensions takes Sobol's first two, and writes sobol-orders.ts.
// Any order keeps a pair perfectly stratified; a good one also spreads it against the pairs before it. An order is
// chosen column by column, for the least variance that a scrambled net has on integrands with edges.
import { writeFileSync } from 'node:fs';
import { coupling, pairRoughness, randomBelow } from './sobol-search.js';

const PAIRS = 32;
const COLUMNS = 12;
const POINTS = 2 ** COLUMNS;
/** Columns are chosen greedily, so each pair gets several starts, each judged from this many points up. */
const STARTS = 60;
const MIN_POINTS = 8;
const CANDIDATES = 48;

/** The roughness of both coordinates of each point of the plain sequence. */
const KERNEL = Float64Array.from({ length: POINTS }, (_, index) => {
  let [x, y] = [0, 0];
  for (let bit = 0, second = POINTS / 2; bit < COLUMNS; bit++, second ^= second >> 1) {
    if ((index >> bit) & 1) [x, y] = [x ^ (POINTS >> (bit + 1)), y ^ second];
  }
  return pairRoughness(x, y, COLUMNS);
});

/** How much each point weighs for the next pair, given where those before it put that point. */
function weightsFor(earlier) {
  return Float64Array.from(
    { length: POINTS },
    (_, index) =>
      earlier.reduce(
        (product, places, pair) => product * (1 + coupling(earlier.length, pair) * (KERNEL[places[index]] - 1)),
        1,
      ) - 1,
  );
}

function greedyOrder(weights) {
  const places = new Uint16Array(POINTS);
  const columns = [];
  let [sum, score] = [weights[0] * (KERNEL[0] - 1), 0];
  for (let count = 1; count < POINTS; count *= 2) {
    let best = { added: Infinity };
    for (let tried = 0; tried < Math.min(count, CANDIDATES); tried++) {
      const column = count + randomBelow(count);
      let added = 0;
      for (let index = 0; index < count; index++)
        added += weights[count + index] * (KERNEL[places[index] ^ column] - 1);
      if (added < best.added) best = { added, column };
    }
    for (let index = 0; index < count; index++) places[count + index] = places[index] ^ best.column;
    columns.push(best.column);
    sum += best.added;
    if (2 * count >= MIN_POINTS) score += Math.log(sum);
  }
  return { places, columns, score };
}

const orders = [
  { places: KERNEL.map((_, index) => index), columns: Array.from({ length: COLUMNS }, (_, k) => 2 ** k) },
];
while (orders.length < PAIRS) {
  const weights = weightsFor(orders.map(({ places }) => places));
  orders.push(Array.from({ length: STARTS }, () => greedyOrder(weights)).sort((a, b) => a.score - b.score)[0]);
}

writeFileSync(
  new URL('../src/stages/build-bvh/film/sobol-orders.ts', import.meta.url),
  `/**
 * For each pair of dimensions, the columns of the triangular matrix that turns a sample's index into its place in
 * Sobol's sequence. Written by scripts/sobol-orders.js.
 */
export const SOBOL_ORDERS: readonly (readonly number[])[] = [
${orders.map(({ columns }) => `  [${columns.join(', ')}],\n`).join('')}];
`,
);
