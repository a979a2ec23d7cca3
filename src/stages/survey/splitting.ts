// How many samples each pixel takes a pass, and how many of them share a first vertex. The cleanest picture for the
// rays spent comes from counts in proportion to the root of relative variance over cost (Rath et al. 2022). That holds
// for the light up to the first vertex and for the light beyond it, each on its own.
import { total } from '../../domain/total.js';
import { SplitBit } from '../../runtime/layout.generated.js';
import { blurred, mapPixels, relativeVariances, SURVEYED, type SurveyedBlock, withShadows } from './blocks.js';

/** A pass may cost this many times one without splitting. More would gain little. */
const BUDGET = 2;
/** A survey's own noise promises gains that are not there, so pixels split only if it promises this factor. */
const MIN_GAIN = 1.15;
/** Below this share of the typical brightness, error counts as it is and not relative to the pixel. */
const DARK_SHARE = 0.3;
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

/** Of one sample of a pixel: the part that branches share, and the part of one branch. */
interface Parts {
  readonly sharedVariance: number;
  readonly sharedCost: number;
  readonly branchVariance: number;
  readonly branchCost: number;
}

/** Logarithms to base 2, of the samples a pass and of those that share a first vertex. */
interface Split {
  readonly count: number;
  readonly branches: number;
}

/** Averaged as a root, so that a lamp in view does not decide it, and over the pixels that show something. */
function typicalBrightness(blocks: readonly SurveyedBlock[]): number {
  const roots = blocks
    .flatMap((block) => mapPixels(block, (at) => Math.sqrt(block.values[at + SURVEYED.brightness])))
    .filter((root) => root > 0 && root < Infinity);
  return roots.length > 0 ? (total(roots) / roots.length) ** 2 : 1;
}

/**
 * What each sample adds to the variance in a long run. The halves of the survey show how much good points gain on
 * independent ones in a short run, and a long run is taken to gain that factor twice.
 */
function variancesOf(block: SurveyedBlock, deviation: number, halvesDeviation: number, floor: number): number[] {
  const variances = relativeVariances(block, deviation, floor);
  const share = total(relativeVariances(block, halvesDeviation, floor)) / total(variances);
  const factor = share < 1 ? Math.max(MIN_VARIANCE_SHARE, share ** 2) : 1;
  const mean = total(variances) / variances.length;
  return variances.map((variance) => factor * (variance + BLOCK_SHARE * (mean - variance)));
}

function partsOf(block: SurveyedBlock, floor: number): Parts[] {
  const { deviation, halvesDeviation, rays, branchDeviation, branchHalvesDeviation, branchRays } = SURVEYED;
  const shared = blurred(block, withShadows(block, variancesOf(block, deviation, halvesDeviation, floor)), BLUR);
  const branch = blurred(block, variancesOf(block, branchDeviation, branchHalvesDeviation, floor), BLUR);
  return mapPixels(block, (at) => at).map((at, pixel) => ({
    sharedVariance: shared[pixel],
    sharedCost: block.values[at + rays] + CAMERA_COST,
    branchVariance: branch[pixel],
    branchCost: block.values[at + branchRays] + SAMPLE_COST,
  }));
}

/** The logarithm of the root of `square`, rounded to the nearest that is allowed. */
const countOf = (square: number): number => Math.max(0, 31 - Math.clz32(Math.min(2 * square, 4 ** MAX_COUNT))) >> 1;

function splitOf({ sharedVariance, sharedCost, branchVariance, branchCost }: Parts, scale: number): Split {
  const cameraRays = countOf((scale * sharedVariance) / sharedCost);
  const count = countOf((scale * branchVariance) / branchCost);
  if (count > cameraRays) return { count, branches: Math.min(MAX_BRANCHES, count - cameraRays) };
  return { count: countOf((scale * (sharedVariance + branchVariance)) / (sharedCost + branchCost)), branches: 0 };
}

/** Of one pass over these pixels. */
function costAndVariance(pixels: readonly Parts[], scale: number): [number, number] {
  let [cost, variance] = [0, 0];
  for (const parts of pixels) {
    const { count, branches } = splitOf(parts, scale);
    const [samples, cameraRays] = [1 << count, 1 << (count - branches)];
    cost += cameraRays * parts.sharedCost + samples * parts.branchCost;
    variance += parts.sharedVariance / cameraRays + parts.branchVariance / samples;
  }
  return [cost, variance];
}

/** The largest scale that keeps to the budget, by bisection; or 0 if splitting would not pay. */
function scaleFor(pixels: readonly Parts[]): number {
  const [evenCost, evenVariance] = costAndVariance(pixels, 0);
  let [low, high] = [2 ** -4, 2 ** 20];
  while (high > 1.1 * low) {
    const middle = Math.sqrt(low * high);
    if (costAndVariance(pixels, middle)[0] <= BUDGET * evenCost) low = middle;
    else high = middle;
  }
  const [cost, variance] = costAndVariance(pixels, low);
  return MIN_GAIN * cost * variance < evenCost * evenVariance ? low : 0;
}

/** From the blocks that stand for the film, a rule for the bytes of a block's pixels, but for their earlier counts. */
export function splittingRule(sampled: readonly SurveyedBlock[]): (block: SurveyedBlock) => number[] {
  const floor = (DARK_SHARE * typicalBrightness(sampled)) ** 2;
  const known = new Map(sampled.map((block) => [block, partsOf(block, floor)]));
  const pixels = [...known.values()].flat();
  // An odd step takes pixels from every column of a block.
  const step = Math.floor(pixels.length / MODEL_PIXELS) | 1;
  const scale = scaleFor(pixels.filter((_, index) => index % step === 0));
  return (block) =>
    (known.get(block) ?? partsOf(block, floor)).map((parts) => {
      const { count, branches } = splitOf(parts, scale);
      return (count << SplitBit.Count) | (branches << SplitBit.Branches);
    });
}

/** Completes a pixel's byte. Its count can at most halve, which it does by pausing while the passes double. */
export function followSplit(split: number, earlier: number): number {
  const countIn = (byte: number): number => (byte >> SplitBit.Count) & 7;
  const count = Math.max(countIn(split), countIn(earlier) - 1);
  return (split & (3 << SplitBit.Branches)) | (countIn(earlier) << SplitBit.EarlierCount) | (count << SplitBit.Count);
}
