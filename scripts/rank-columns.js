// Searches for the digital shifts between the pixels of a block, and writes rank-columns.ts. Run it after a build
// whenever the Sobol table changes. The points of 2, 4, 8 … neighbouring pixels should together form a good net. No
// shifts are perfect for every count of samples, so each is chosen for the least variance over all counts.
import { writeFileSync } from 'node:fs';
import { BlockSize, SobolSize } from '../dist/runtime/layout.generated.js';
import { sobolTable } from '../dist/stages/build-bvh/film/sobol-table.js';
import { coupling, pairRoughness, randomBelow } from './sobol-search.js';

const RANKS = 4 ** BlockSize.SideBits;
/** Counts of samples are judged at each power of two up to this. */
const SAMPLES = 64;
const DIGITS = 16;
const STARTS = 24;
/** In the score, the variance of a pair alone counts this much beside its variance together with earlier pairs. */
const ALONE_WEIGHT = 2;

const table = sobolTable();

function coordinateOf(index, coordinate) {
  const values = 2 ** SobolSize.DigitBits;
  const first = (coordinate >> 2) * (SobolSize.IndexBits / SobolSize.DigitBits) * values;
  const entry = (at) => table[4 * (first + at) + (coordinate % 4)];
  return (entry(index % values) ^ entry(values + Math.floor(index / values))) >>> (32 - DIGITS);
}

/** Flips digits of a shift for as long as that lowers its score. */
function descend(start, scoreOf) {
  let best = { shift: start, score: scoreOf(start) };
  for (let before; before !== best; ) {
    before = best;
    for (let flip = 3 * DIGITS - 1; flip >= 0; flip--) {
      const [digit, axes] = [Math.floor(flip / 3), 1 + (flip % 3)];
      const shift = best.shift.map((word, axis) => word ^ (((axes >> axis) & 1) << digit));
      const score = scoreOf(shift);
      if (score < best.score) best = { shift, score };
    }
  }
  return best;
}

/** A pair's columns, and the roughness of each of its points. Points go rank by rank, and then sample by sample. */
function searchPair(pair, weights) {
  const [xs, ys] = [0, 1].map((axis) =>
    Uint16Array.from(weights, (_, at) => (at < SAMPLES ? coordinateOf(at, 2 * pair + axis) : 0)),
  );
  /**
   * For each power of two of the samples: the roughness of the first ranks, if shifted and moved up to `first`. It is
   * summed for the pair alone, and with the weights that couple it to earlier pairs.
   */
  function sumsOf(ranks, first, [x, y]) {
    const sums = [];
    for (let sample = 0, alone = 0, coupled = 0; sample < SAMPLES; sample++) {
      for (let at = sample; at < ranks * SAMPLES; at += SAMPLES) {
        const roughness = pairRoughness(xs[at] ^ x, ys[at] ^ y, DIGITS) - 1;
        alone += roughness;
        coupled += weights[first * SAMPLES + at] * roughness;
      }
      if ((sample & (sample + 1)) === 0) sums.push(alone, coupled);
    }
    return sums;
  }
  const shifts = [];
  for (let ranks = 1; ranks < RANKS; ranks *= 2) {
    const earlier = sumsOf(ranks, 0, [0, 0]);
    const scoreOf = (shift) =>
      sumsOf(ranks, ranks, shift).reduce(
        (all, sum, at) => all + (at % 2 ? 1 : ALONE_WEIGHT) * Math.log(earlier[at] + sum),
        0,
      );
    const tried = Array.from({ length: STARTS }, () =>
      descend(
        [0, 1].map(() => randomBelow(2 ** DIGITS)),
        scoreOf,
      ),
    );
    const { shift } = tried.sort((a, b) => a.score - b.score)[0];
    for (const [axis, words] of [xs, ys].entries())
      words.set(
        words.subarray(0, ranks * SAMPLES).map((word) => word ^ shift[axis]),
        ranks * SAMPLES,
      );
    shifts.push(shift);
  }
  return {
    columns: [0, 1].map((axis) => shifts.map((shift) => shift[axis])),
    roughness: Float64Array.from(xs, (x, at) => pairRoughness(x, ys[at], DIGITS) - 1),
  };
}

const pairs = [];
while (pairs.length < 2 * SobolSize.Draws) {
  const weights = Float64Array.from({ length: RANKS * SAMPLES }, (_, at) =>
    pairs.reduce((product, { roughness }, pair) => product * (1 + coupling(pairs.length, pair) * roughness[at]), 1),
  );
  pairs.push(searchPair(pairs.length, weights));
}

writeFileSync(
  new URL('../src/stages/build-bvh/film/rank-columns.ts', import.meta.url),
  `/**
 * For each coordinate, the first ${DIGITS} digits of the shift that each bit of a pixel's rank adds. Written by
 * scripts/rank-columns.js.
 */
export const RANK_COLUMNS: readonly (readonly number[])[] = [
${pairs.flatMap(({ columns }) => columns.map((words) => `  [${words.join(', ')}],\n`)).join('')}];
`,
);
