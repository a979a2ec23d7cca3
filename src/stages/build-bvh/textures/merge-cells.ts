// Merges the cells of a large importance map where they are alike. Its rows form bands, and each band's columns form
// segments. The tables then fit in the processor's cache, where a full map costs three reads of main memory a bounce.
//
// The best weight for merged cells is the root of their number times their sum of squares. Their loss is by how much that
// exceeds their sum.
import { total } from '../../../domain/total.js';

const BANDS = 128;
/** The numbers of segments in a band that are tried in turn. */
const SEGMENTS = [64, 128];
/** A smaller map mostly fits in the cache as it is. */
const MIN_CELLS = 2 ** 18;
/** The most that merging may multiply the second moment of an estimate of the map's integral by. */
const MAX_SECOND_MOMENT = 1.05;

export interface MergedCells {
  /** Of each band, in rows. */
  readonly heights: Float64Array;
  /** For each band, those of its segments, in columns. */
  readonly widths: readonly Float64Array[];
  /** For each band, what the probabilities of its segments are in proportion to. */
  readonly weights: readonly Float64Array[];
}

type OfRange = (first: number, end: number) => number;

/** The edges of `count` ranges. Until there are enough, the one that loses most is divided where `cutOf` says. */
function partition(length: number, count: number, lossOf: OfRange, cutOf: OfRange): number[] {
  const lossIfWide: OfRange = (first, end) => (end - first > 1 ? lossOf(first, end) : -Infinity);
  const edges = [0, length];
  const losses = [lossIfWide(0, length)];
  while (losses.length < count) {
    let worst = 0;
    for (let range = 1; range < losses.length; range++) if (losses[range] > losses[worst]) worst = range;
    const cut = cutOf(edges[worst], edges[worst + 1]);
    losses.splice(worst, 1, lossIfWide(edges[worst], cut), lossIfWide(cut, edges[worst + 1]));
    edges.splice(worst + 1, 0, cut);
  }
  return edges;
}

const overRanges = (edges: readonly number[], valueIn: OfRange): Float64Array =>
  Float64Array.from(edges.slice(1), (end, range) => valueIn(edges[range], end));

const lengthsOf = (edges: readonly number[]): Float64Array => overRanges(edges, (first, end) => end - first);

/** Each column's best weight in the band of these rows. */
function columnWeights(
  rows: readonly Float32Array[],
  rowWeights: Float64Array,
  first: number,
  end: number,
): Float64Array {
  const weights = new Float64Array(rows[0].length);
  for (let row = first; row < end; row++) {
    const values = rows[row];
    const factor = rowWeights[row] ** 2 * (end - first);
    for (let column = 0; column < values.length; column++) weights[column] += factor * values[column] * values[column];
  }
  for (let column = 0; column < weights.length; column++) weights[column] = Math.sqrt(weights[column]);
  return weights;
}

function segmentEdges(columns: Float64Array, count: number): number[] {
  const sums = new Float64Array(columns.length + 1);
  const squares = new Float64Array(sums.length);
  for (let column = 0; column < columns.length; column++) {
    sums[column + 1] = sums[column] + columns[column];
    squares[column + 1] = squares[column] + columns[column] * columns[column];
  }
  const weightOf: OfRange = (first, end) => Math.sqrt((end - first) * (squares[end] - squares[first]));
  const bestCut: OfRange = (first, end) => {
    let best = (first + end) >> 1;
    let least = weightOf(first, best) + weightOf(best, end);
    for (let cut = first + 1; cut < end; cut++) {
      const weight = weightOf(first, cut) + weightOf(cut, end);
      if (weight >= least) continue;
      best = cut;
      least = weight;
    }
    return best;
  };
  return partition(columns.length, count, (first, end) => weightOf(first, end) - (sums[end] - sums[first]), bestCut);
}

/** It sums anew, since a difference of running sums would lose a dim segment beside the sun. */
function segmentWeight(columns: Float64Array, first: number, end: number): number {
  let squares = 0;
  for (let column = first; column < end; column++) squares += columns[column] * columns[column];
  return Math.sqrt((end - first) * squares);
}

/** Undefined if the map is small, or has too much detail. A cell's value is that in `rows` times its row's weight. */
export function mergeCells(rows: readonly Float32Array[], rowWeights: Float64Array): MergedCells | undefined {
  const [height, width] = [rows.length, rows[0].length];
  if (height * width < MIN_CELLS || height < BANDS || width < Math.max(...SEGMENTS)) return undefined;
  const sums = rowWeights.map((weight, row) => weight * total(rows[row]));
  const lossOf: OfRange = (first, end) =>
    total(columnWeights(rows, rowWeights, first, end)) - total(sums.subarray(first, end));
  const bandEdges = partition(height, BANDS, lossOf, (first, end) => (first + end) >> 1);
  const bands = bandEdges.slice(1).map((end, band) => columnWeights(rows, rowWeights, bandEdges[band], end));
  for (const count of SEGMENTS) {
    const edges = bands.map((columns) => segmentEdges(columns, count));
    const weights = bands.map((columns, band) =>
      overRanges(edges[band], (first, end) => segmentWeight(columns, first, end)),
    );
    const secondMoment = (total(weights.map(total)) / total(sums)) ** 2;
    if (secondMoment <= MAX_SECOND_MOMENT)
      return { heights: lengthsOf(bandEdges), widths: edges.map(lengthsOf), weights };
  }
  return undefined;
}
