// How many samples each pixel takes a pass, and how many of them share a first vertex. The cleanest picture for the
// rays spent comes from counts in proportion to the root of relative variance over cost (Rath et al. 2022). That holds
// for the light up to the first vertex and for the light beyond it, each on its own.
import { darkFloorOf } from '../../domain/dark-floor.js';
import { total } from '../../domain/total.js';
import { SplitBit } from '../../runtime/layout.generated.js';
import {
  addShadows,
  BLOCK_PIXELS,
  blurred,
  type Measures,
  type Rule,
  relativeVariances,
  SIDE,
  SURVEYED,
  type SurveyedBlock,
} from './blocks.js';

/** A pass may cost this many times one without splitting. More would gain little. */
const BUDGET = 2;
/** A survey's own noise promises gains that are not there, so pixels split only if the first promises this factor. */
const MIN_GAIN = 1.2;
// What making a camera ray, and adding a sample to the film, cost in rays.
const CAMERA_COST = 0.5;
const SAMPLE_COST = 0.4;
/** A pixel's own few paths can miss an edge that crosses it, so its neighbours count too. */
const BLUR = [0.5, 0.15, 0.1];
/** Rare, bright paths can miss those too, so the whole block gives this share of a pixel's variance. */
const BLOCK_SHARE = 0.25;
/** However well the survey's points did, a long run of them is trusted to leave this share of the variance. */
const MIN_VARIANCE_SHARE = 0.02;
// Logarithms to base 2. Counts are powers of two, as Sobol points are at their best in such runs.
const MAX_COUNT = 6;
const MAX_BRANCHES = 3;
/** The budget is met on about this many of the sampled pixels. */
const MODEL_PIXELS = 4096;

/** The variance and the cost of one sample in each of a block's pixels: of the part that branches share, and of one branch. */
interface Parts extends SurveyedBlock {
  readonly sharedVariances: Measures;
  readonly branchVariances: Measures;
}

const sharedCostAt = ({ values }: Parts, pixel: number): number =>
  values[pixel * SURVEYED.stride + SURVEYED.rays] + CAMERA_COST;
const branchCostAt = ({ values }: Parts, pixel: number): number =>
  values[pixel * SURVEYED.stride + SURVEYED.branchRays] + SAMPLE_COST;

// A pixel's byte holds logarithms to base 2: of its samples a pass, and of those that share a first vertex.
const splitOf = (count: number, branches: number): number =>
  (count << SplitBit.Count) | (branches << SplitBit.Branches);
const countIn = (split: number): number => (split >> SplitBit.Count) & 7;
const branchesIn = (split: number): number => split >> SplitBit.Branches;

function* brightnessesIn(blocks: readonly SurveyedBlock[]): Generator<number> {
  for (const { values } of blocks) {
    for (let at = SURVEYED.brightness; at < values.length; at += SURVEYED.stride) yield values[at];
  }
}

/**
 * What each sample adds to the variance in a long run. The halves of the survey show how much good points gain on
 * independent ones in a short run, and a long run is taken to gain that factor twice.
 */
function variancesOf(block: SurveyedBlock, deviation: number, halvesDeviation: number, floor: number): Measures {
  const variances = relativeVariances(block, deviation, floor);
  const sum = total(variances);
  const share = total(relativeVariances(block, halvesDeviation, floor)) / sum;
  const factor = share < 1 ? Math.max(MIN_VARIANCE_SHARE, share * share) : 1;
  const mean = sum / (block.width * block.height);
  for (let pixel = 0; pixel < BLOCK_PIXELS; pixel++) {
    variances[pixel] = factor * (variances[pixel] + BLOCK_SHARE * (mean - variances[pixel]));
  }
  return variances;
}

function partsOf(block: SurveyedBlock, floor: number): Parts {
  const shared = variancesOf(block, SURVEYED.deviation, SURVEYED.halvesDeviation, floor);
  const branch = variancesOf(block, SURVEYED.branchDeviation, SURVEYED.branchHalvesDeviation, floor);
  addShadows(block, shared);
  return {
    ...block,
    sharedVariances: blurred(block, shared, BLUR),
    branchVariances: blurred(block, branch, BLUR),
  };
}

/** The logarithm of the root of `square`, rounded to the nearest that is allowed. */
const countOf = (square: number): number =>
  Math.max(0, 31 - Math.clz32(Math.min(2 * square, 1 << (2 * MAX_COUNT)))) >> 1;

/** `scale` is the square of the count of a part whose variance equals its cost. */
function splitAt(parts: Parts, pixel: number, scale: number): number {
  const shared = scale * parts.sharedVariances[pixel];
  const branch = scale * parts.branchVariances[pixel];
  const sharedCost = sharedCostAt(parts, pixel);
  const branchCost = branchCostAt(parts, pixel);
  const cameraRays = countOf(shared / sharedCost);
  const count = countOf(branch / branchCost);
  if (count > cameraRays) return splitOf(count, Math.min(MAX_BRANCHES, count - cameraRays));
  return splitOf(countOf((shared + branch) / (sharedCost + branchCost)), 0);
}

/** Of one pass over some of these blocks' pixels. */
function costAndVariance(blocks: readonly Parts[], scale: number): [number, number] {
  // An odd step takes pixels from every column of a block.
  const step = Math.floor((blocks.length * BLOCK_PIXELS) / MODEL_PIXELS) | 1;
  let [cost, variance] = [0, 0];
  for (let index = 0; index < blocks.length * BLOCK_PIXELS; index += step) {
    const parts = blocks[Math.floor(index / BLOCK_PIXELS)];
    const pixel = index % BLOCK_PIXELS;
    if (pixel % SIDE >= parts.width || pixel >= SIDE * parts.height) continue;
    const split = splitAt(parts, pixel, scale);
    const samples = 1 << countIn(split);
    const cameraRays = samples >> branchesIn(split);
    cost += cameraRays * sharedCostAt(parts, pixel) + samples * branchCostAt(parts, pixel);
    variance += parts.sharedVariances[pixel] / cameraRays + parts.branchVariances[pixel] / samples;
  }
  return [cost, variance];
}

/** The largest scale that keeps to the budget, by bisection. */
function scaleFor(blocks: readonly Parts[]): number {
  const [evenCost] = costAndVariance(blocks, 0);
  let [low, high] = [2 ** -4, 2 ** 20];
  while (high > 1.1 * low) {
    const middle = Math.sqrt(low * high);
    if (costAndVariance(blocks, middle)[0] <= BUDGET * evenCost) low = middle;
    else high = middle;
  }
  return low;
}

function pays(blocks: readonly Parts[], scale: number): boolean {
  const [evenCost, evenVariance] = costAndVariance(blocks, 0);
  const [cost, variance] = costAndVariance(blocks, scale);
  return MIN_GAIN * cost * variance < evenCost * evenVariance;
}

/**
 * From the blocks that stand for the film, the rule by which each pixel splits; undefined if that would not pay. Only the
 * first survey may say so: starting or stopping later breaks up the runs of Sobol points, and costs up to a third.
 */
export function splittingRule(sampled: readonly SurveyedBlock[], isFirst: boolean): Rule | undefined {
  const floor = darkFloorOf(brightnessesIn(sampled));
  const known = new Map(sampled.map((block) => [block, partsOf(block, floor)]));
  const blocks = [...known.values()];
  const scale = scaleFor(blocks);
  if (isFirst && !pays(blocks, scale)) return undefined;
  return (block) => {
    const parts = known.get(block) ?? partsOf(block, floor);
    return (pixel, earlier) => {
      const split = splitAt(parts, pixel, scale);
      // A count can at most halve, which it does by pausing while the passes double.
      const count = Math.max(countIn(split), countIn(earlier) - 1);
      return splitOf(count, branchesIn(split)) | (countIn(earlier) << SplitBit.EarlierCount);
    };
  };
}
