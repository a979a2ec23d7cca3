// Splits lights into ever smaller clusters, by the surface area orientation heuristic over bins.
import {
  BOX_SIZE,
  type Cluster,
  DIMENSIONS,
  FIRST_DIRECTION,
  INTENSITY,
  MAX,
  MIN,
  ROW_SIZE,
  sizeOf,
  swapRows,
} from './rows.js';

const MAX_BINS = 12;
/** Of a larger cluster, about this many lights are enough to find a good cut. */
const MAX_BINNED = 256;

function clear(boxes: Float64Array, at: number): void {
  for (let k = 0; k < DIMENSIONS; k++) {
    boxes[at + MIN + k] = Infinity;
    boxes[at + MAX + k] = -Infinity;
  }
  boxes[at + INTENSITY] = 0;
}

function include(into: Float64Array, at: number, from: Float64Array, row: number): void {
  for (let k = 0; k < DIMENSIONS; k++) {
    if (from[row + MIN + k] < into[at + MIN + k]) into[at + MIN + k] = from[row + MIN + k];
    if (from[row + MAX + k] > into[at + MAX + k]) into[at + MAX + k] = from[row + MAX + k];
  }
  into[at + INTENSITY] += from[row + INTENSITY];
}

const extent = (box: ArrayLike<number>, dimension: number): number => box[MAX + dimension] - box[MIN + dimension];

function diagonalSquared(box: Float64Array, first: number): number {
  return extent(box, first) ** 2 + extent(box, first + 1) ** 2 + extent(box, first + 2) ** 2;
}

/**
 * Intensity, times size, times the solid angle that is lit. Size is that of the bounding sphere, as in the kernel.
 * The solid angle grows fourfold from one normal to all of them.
 */
function costOf(box: Float64Array): number {
  const spread = Math.sqrt(diagonalSquared(box, FIRST_DIRECTION) / 12);
  return box[INTENSITY] * diagonalSquared(box, 0) * (1 + 3 * spread);
}

function widestOfThree({ box }: Cluster, first: number): number {
  const wider = extent(box, first + 1) > extent(box, first) ? first + 1 : first;
  return extent(box, first + 2) > extent(box, wider) ? first + 2 : wider;
}

interface Cut {
  readonly dimension: number;
  /** Lights whose centres are below this go to the first part. */
  readonly place: number;
  readonly cost: number;
}

/** It reorders the rows that it is given. */
export class LightClusters {
  private readonly bins = new Float64Array(MAX_BINS * BOX_SIZE);
  private readonly sweep = new Float64Array(BOX_SIZE);
  private readonly upperCosts = new Float64Array(MAX_BINS);

  constructor(readonly rows: Float64Array) {}

  cluster(start: number, end: number): Cluster {
    clear(this.sweep, 0);
    for (let light = start; light < end; light++) include(this.sweep, 0, this.rows, light * ROW_SIZE);
    const box = new Array<number>(BOX_SIZE);
    for (let field = 0; field < BOX_SIZE; field++) box[field] = this.sweep[field];
    return { start, end, box, cost: costOf(this.sweep) };
  }

  /** In two, where it costs least: across its longest side, or between its normals. It must hold two lights or more. */
  split(cluster: Cluster): [Cluster, Cluster] {
    const byPosition = this.bestCut(cluster, widestOfThree(cluster, 0));
    const byDirection = this.bestCut(cluster, widestOfThree(cluster, FIRST_DIRECTION));
    const { start, end } = cluster;
    const cut = this.partition(cluster, byDirection.cost < byPosition.cost ? byDirection : byPosition);
    const middle = cut > start && cut < end ? cut : (start + end) >>> 1;
    return [this.cluster(start, middle), this.cluster(middle, end)];
  }

  private centerOf(light: number, dimension: number): number {
    const at = light * ROW_SIZE + dimension;
    return (this.rows[at + MIN] + this.rows[at + MAX]) / 2;
  }

  /** Returns a bit for each bin that holds a light. The others are left as they were. */
  private fillBins(cluster: Cluster, dimension: number, binWidth: number): number {
    const stride = Math.ceil(sizeOf(cluster) / MAX_BINNED);
    const low = cluster.box[MIN + dimension];
    let filled = 0;
    for (let light = cluster.start; light < cluster.end; light += stride) {
      const bin = Math.min(((this.centerOf(light, dimension) - low) / binWidth) | 0, MAX_BINS - 1);
      if (!(filled & (1 << bin))) clear(this.bins, bin * BOX_SIZE);
      filled |= 1 << bin;
      include(this.bins, bin * BOX_SIZE, this.rows, light * ROW_SIZE);
    }
    return filled;
  }

  /** If none is found, the cut is in the middle and its cost is infinite. */
  private bestCut(cluster: Cluster, dimension: number): Cut {
    const { bins, sweep, upperCosts } = this;
    const binWidth = extent(cluster.box, dimension) / MAX_BINS;
    const filled = binWidth > 0 ? this.fillBins(cluster, dimension, binWidth) : 0;
    clear(sweep, 0);
    for (let bin = MAX_BINS - 1; bin > 0; bin--) {
      if (!(filled & (1 << bin))) continue;
      include(sweep, 0, bins, bin * BOX_SIZE);
      upperCosts[bin] = costOf(sweep);
    }
    let bestBin = MAX_BINS / 2;
    let bestCost = Infinity;
    clear(sweep, 0);
    for (let bin = 0; bin < MAX_BINS; bin++) {
      if (!(filled & (1 << bin))) continue;
      const hasLowerPart = (filled & ((1 << bin) - 1)) !== 0;
      const cost = hasLowerPart ? costOf(sweep) + upperCosts[bin] : Infinity;
      if (cost < bestCost) [bestBin, bestCost] = [bin, cost];
      include(sweep, 0, bins, bin * BOX_SIZE);
    }
    return { dimension, place: cluster.box[MIN + dimension] + bestBin * binWidth, cost: bestCost };
  }

  /** Returns where the second part starts. */
  private partition({ start, end }: Cluster, { dimension, place }: Cut): number {
    let low = start;
    let high = end - 1;
    while (low <= high) {
      if (this.centerOf(low, dimension) < place) low++;
      else if (this.centerOf(high, dimension) >= place) high--;
      else swapRows(this.rows, low++, high--);
    }
    return low;
  }
}
