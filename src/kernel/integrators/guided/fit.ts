// The second half of an iteration: each cell's mixture is fitted to its samples by weighted expectation-maximisation.
// The BSDF is a fifth component, of fixed shape. So the lobes take only the light that it misses, and the fit also
// tells how often to use them.
import { min } from '../../math/scalar';
import {
  broadcast,
  broadcastX,
  broadcastY,
  broadcastZ,
  maxLanes,
  minus,
  over,
  plus,
  scale,
  times,
} from '../../math/vector';
import { copyRecord, Records, Slice } from '../../memory/arrays';
import { borrow, mark, release } from '../../memory/scratch';
import { shouldStop, task } from '../../records/task';
import { Channel, emit } from '../../work/output';
import { GuideCell } from './field';
import { LOBES, LobeMixture, OrientedLobes, squaredLengths, sumOfLanes } from './mixture';
import { TrainingSample } from './training-samples';

const STEPS = 10;
const FIRST_SHARPNESS: f32 = 20;
const FIRST_PROBABILITY: f32 = 0.15;
/** Widens a lobe that rests on one sample by this versine, and others by less. */
const PRIOR_VERSINE: f32 = 0.1;
/** The rest is left to the BSDF, which bounds the weight of light that the lobes have missed. */
const MAX_PROBABILITY: f32 = 0.7;
/** Lobes that would be used less do not repay looking at them. */
const MIN_PROBABILITY: f32 = 0.1;
const TINY: f32 = 1e-18;

/** A vector for each lobe. */
@unmanaged
class LaneVectors {
  xs: v128;
  ys: v128;
  zs: v128;

  add(vector: v128, weights: v128): void {
    this.xs = plus(this.xs, times(broadcastX(vector), weights));
    this.ys = plus(this.ys, times(broadcastY(vector), weights));
    this.zs = plus(this.zs, times(broadcastZ(vector), weights));
  }
}

/** Sums over a cell's samples, for each lobe. */
@unmanaged
class LobeSums {
  /** Of the weights that the lobe accounts for, and of their squares. */
  mass: v128;
  massSquared: v128;
  /** Of those weights times the falloff, which keeps outliers from pulling at the lobe. The rest are weighted so. */
  robustMass: v128;
  versine: v128;
  inverseDistance: v128;
  directions: LaneVectors;
  positions: LaneVectors;

  add(sample: TrainingSample, masses: v128, falloffs: v128, versines: v128): void {
    const robustMasses = times(masses, falloffs);
    this.mass = plus(this.mass, masses);
    this.massSquared = plus(this.massSquared, times(masses, masses));
    this.robustMass = plus(this.robustMass, robustMasses);
    this.versine = plus(this.versine, times(robustMasses, versines));
    this.inverseDistance = plus(this.inverseDistance, scale(robustMasses, sample.inverseDistance));
    this.directions.add(sample.direction, robustMasses);
    this.positions.add(sample.position, robustMasses);
  }

  /** The effective sample size: how many samples of equal weight would have the same variance (Kish 1965). */
  effectiveCount(): v128 {
    return maxLanes(broadcast(1), over(times(this.mass, this.mass), this.massSquared));
  }
}

function borrowZeroed<R>(): R {
  const record = borrow<R>();
  memory.fill(changetype<usize>(record), 0, offsetof<R>());
  return record;
}

function borrowSums(): LobeSums {
  const sums = borrowZeroed<LobeSums>();
  sums.directions = borrowZeroed<LaneVectors>();
  sums.positions = borrowZeroed<LaneVectors>();
  return sums;
}

/** Makes each lobe face the point that its samples saw, on average. */
function placeLobes(mixture: LobeMixture, sums: LobeSums): void {
  const directions = sums.directions;
  const robustMass = maxLanes(broadcast(TINY), sums.robustMass);
  const lengths = maxLanes(broadcast(TINY), f32x4.sqrt(squaredLengths(directions.xs, directions.ys, directions.zs)));
  mixture.inverseDistance = over(sums.inverseDistance, robustMass);
  const perPosition = over(mixture.inverseDistance, robustMass);
  mixture.xs = plus(over(directions.xs, lengths), times(sums.positions.xs, perPosition));
  mixture.ys = plus(over(directions.ys, lengths), times(sums.positions.ys, perPosition));
  mixture.zs = plus(over(directions.zs, lengths), times(sums.positions.zs, perPosition));
}

/** The likelihood is level at the sharpness s where 3 + 2s = 3m(1 + s)(1 + 2s), m being the mean of versine × falloff. */
function maximumLikelihoodSharpness(sums: LobeSums): v128 {
  const effectiveCount = sums.effectiveCount();
  const prior = plus(broadcast(1e-5), over(broadcast(PRIOR_VERSINE), times(effectiveCount, effectiveCount)));
  const m = plus(over(sums.versine, maxLanes(broadcast(TINY), sums.mass)), prior);
  const root = f32x4.sqrt(plus(times(m, plus(scale(m, 9), broadcast(36))), broadcast(4)));
  return maxLanes(broadcast(0), over(plus(minus(broadcast(2), scale(m, 9)), root), scale(m, 12)));
}

function massOf(sample: TrainingSample): f32 {
  return sample.weight * sample.relativeContribution;
}

function totalMass(samples: Records<TrainingSample>, count: i32): f32 {
  let total = TINY;
  for (let index = 0; index < count; index++) total += massOf(samples.at(index));
  return total;
}

/** Starts each lobe on one sample, taken at even steps through the weights. */
function initialize(mixture: LobeMixture, samples: Records<TrainingSample>, count: i32, total: f32): void {
  const sums = borrowSums();
  let index = 0;
  let passed = massOf(samples.at(0));
  for (let lobe = 0; lobe < LOBES; lobe++) {
    const wanted: f32 = (total * ((lobe as f32) + 0.5)) / (LOBES as f32);
    while (passed < wanted && index + 1 < count) passed += massOf(samples.at(++index));
    const alone = v128.and(broadcast(1), i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(lobe)));
    sums.add(samples.at(index), alone, broadcast(1), broadcast(0));
  }
  placeLobes(mixture, sums);
  mixture.setShapes(broadcast(FIRST_SHARPNESS), broadcast(FIRST_PROBABILITY));
}

function emStep(mixture: LobeMixture, samples: Records<TrainingSample>, count: i32, total: f32): void {
  const start = mark();
  const sums = borrowSums();
  const lobes = borrow<OrientedLobes>();
  const scatteringProbability: f32 = 1 - sumOfLanes(mixture.probabilities);
  for (let index = 0; index < count; index++) {
    const sample = samples.at(index);
    lobes.orient(mixture, sample.position);
    const versines = lobes.versines(sample.direction);
    const falloffs = mixture.falloffs(versines);
    const pdfs = mixture.pdfs(falloffs);
    const pdf = sumOfLanes(pdfs) + scatteringProbability * sample.scatteringPdf + TINY;
    sums.add(sample, scale(pdfs, massOf(sample) / (total * pdf)), falloffs, versines);
  }
  placeLobes(mixture, sums);
  const effectiveCount = sums.effectiveCount();
  const trusted = times(sums.mass, over(effectiveCount, plus(effectiveCount, broadcast(0.5))));
  const probabilities = scale(trusted, min(1, MAX_PROBABILITY / (sumOfLanes(trusted) + TINY)));
  mixture.setShapes(maximumLikelihoodSharpness(sums), probabilities);
  release(start);
}

/** The moments that the bounces would have had under the new mixture. */
function estimateMoments(cell: GuideCell, samples: Records<TrainingSample>, count: i32): void {
  const lobes = borrow<OrientedLobes>();
  let throughput: f64 = 1e-300;
  let contribution: f64 = 0;
  let squares: f64 = 0;
  for (let index = 0; index < count; index++) {
    const sample = samples.at(index);
    lobes.orient(cell, sample.position);
    const pdfRatio: f32 = 1 - cell.probability + lobes.pdf(sample.direction) / sample.scatteringPdf;
    const light = (sample.weight * sample.contribution) as f64;
    throughput += (sample.weight * sample.throughput) as f64;
    contribution += light;
    squares += light * ((sample.unguidedRadiance / pdfRatio) as f64);
  }
  const mean = contribution / throughput;
  cell.mean = mean as f32;
  cell.rootMeanSquare = sqrt<f64>(Math.max(mean * mean, squares / throughput)) as f32;
  cell.deviation = sqrt<f64>(Math.max(0, squares / throughput - mean * mean)) as f32;
}

function fitCell(samples: Records<TrainingSample>, count: i32): void {
  const start = mark();
  const mixture = borrow<GuideCell>();
  const total = totalMass(samples, count);
  initialize(mixture, samples, count, total);
  for (let step = 0; step < STEPS; step++) emStep(mixture, samples, count, total);
  if (sumOfLanes(mixture.probabilities) < MIN_PROBABILITY) mixture.setShapes(broadcast(0), broadcast(0));
  mixture.probability = sumOfLanes(mixture.probabilities);
  estimateMoments(mixture, samples, count);
  copyRecord<GuideCell>(emit<GuideCell>(Channel.Payload), mixture);
  release(start);
}

/** The unit's input is the samples of its cells, one cell after another, and then how many each has. */
export function fitCells(): void {
  const counts = changetype<Slice<i32>>(task.input + task.inputBytes).from(-task.count);
  let samples = changetype<Records<TrainingSample>>(task.input);
  for (let cell = 0; cell < task.count && !shouldStop(); cell++) {
    fitCell(samples, counts.get(cell));
    samples = changetype<Records<TrainingSample>>(samples.at(counts.get(cell)));
  }
}
