// The second half of an iteration: each cell's mixture is fitted to its samples by weighted expectation-maximisation.
// The BSDF is one more component, of fixed shape. So the lobes take only the light that it misses, and the fit also
// tells how often to use them.
import { tangentOf } from '../../math/frame';
import { max, min, minInt } from '../../math/scalar';
import {
  broadcast,
  dot,
  isFiniteVector,
  lengthSquared,
  minus,
  normalize,
  plus,
  plusScaled,
  scale,
} from '../../math/vector';
import { copyRecord, Records, Slice } from '../../memory/arrays';
import { borrow, borrowRecords, borrowSlice, mark, release } from '../../memory/scratch';
import { shouldStop, task } from '../../records/task';
import { Channel, emit } from '../../work/output';
import { cellAt, GuideCell } from './field';
import { aimAt, LobeSums, MAX_INVERSE_DISTANCE } from './lobe-sums';
import { Ellipse, LOBES, LobeHits, LobeMixture, sumOfLanes } from './mixture';
import { TrainingSample } from './training-samples';

const STEPS = 5;
// Those of a new lobe.
const FIRST_WIDTH: f32 = 0.2;
const FIRST_PROBABILITY: f32 = 0.06;
const SAMPLES_PER_NEW_LOBE = 16;
/** A lobe with less is dropped, and one with less than the second is not inherited. */
const MIN_PROBABILITY: f32 = 0.005;
const MIN_INHERITED_PROBABILITY: f32 = 0.02;
/** The rest is left to the BSDF, which bounds the weight of light that the lobes have missed. */
const MAX_PROBABILITY: f32 = 0.78;
/** Lobes that leave more than this share of the second moment do not repay looking at them. */
const MAX_MOMENT_LEFT: f64 = 0.9;
/** The most by which `weighByNoise` favours a sample. */
const MAX_EMPHASIS: f32 = 10;
const TINY: f32 = 1e-18;

/** A cell's samples, and the mixture that is being fitted to them. */
@unmanaged
class CellFit {
  samples: Records<TrainingSample>;
  count: i32;
  /** What each sample counts for in the fit. They add up to 1. */
  masses: Slice<f32>;
  /** The root mean square of the samples' distances from the mixture's origin. */
  radius: f32;
  /** Of the samples' radiance. */
  mean: f32;
  lobes: Records<Ellipse>;
  lobeCount: i32;
  /** `pack` makes it of `lobes`. */
  mixture: LobeMixture;

  /** Sets the origin, the radius and the mean, and weighs the samples by their light. False if no bounce found light. */
  measure(): bool {
    const first = this.samples.at(0).position;
    let total: f32 = 0;
    let shares = TINY;
    let offsets = broadcast(0);
    let squares: f32 = 0;
    for (let index = 0; index < this.count; index++) {
      const sample = this.samples.at(index);
      const offset = minus(sample.position, first);
      total += sample.share() * sample.radiance;
      shares += sample.share();
      offsets = plus(offsets, offset);
      squares += lengthSquared(offset);
    }
    this.mean = total / shares;
    const middle = scale(offsets, 1 / (this.count as f32));
    this.mixture.origin = f32x4.replace_lane(plus(first, middle), 3, 0);
    this.radius = sqrt<f32>(max(1e-10, squares / (this.count as f32) - lengthSquared(middle)));
    for (let index = 0; index < this.count; index++) {
      const sample = this.samples.at(index);
      this.masses.set(index, (sample.share() * sample.radiance) / total);
    }
    return total > TINY;
  }

  /** Keeps the lobe after the last one, unless it is of no use. */
  private keepNextLobe(): void {
    const lobe = this.lobes.at(this.lobeCount);
    const isSound = isFiniteVector(plus(lobe.tangent, broadcast(lobe.width + lobe.height + lobe.inverseDistance)));
    if (isSound && lobe.probability > MIN_PROBABILITY) this.lobeCount++;
  }

  private pack(): void {
    let total = TINY;
    for (let index = 0; index < this.lobeCount; index++) total += this.lobes.at(index).probability;
    this.mixture.clear();
    for (let index = 0; index < this.lobeCount; index++) {
      const lobe = this.lobes.at(index);
      lobe.probability *= min(1, MAX_PROBABILITY / total);
      this.mixture.set(index, lobe);
    }
  }

  /** Starts from the lobes that the last iteration had here. */
  inherit(): void {
    const earlier = cellAt(this.samples.at(0).facing as i32, this.mixture.origin);
    if (!earlier) return;
    const offset = minus(this.mixture.origin, earlier.origin);
    for (let index = 0; index < LOBES; index++) {
      const lobe = this.lobes.at(this.lobeCount);
      earlier.get(index, lobe);
      const centre = plusScaled(lobe.axis, offset, -lobe.inverseDistance);
      if (!(lobe.probability > MIN_INHERITED_PROBABILITY && dot(centre, lobe.axis) > 0.2)) continue;
      aimAt(lobe, centre);
      this.keepNextLobe();
    }
    this.pack();
  }

  /** What the sample's bounce would have reported under the mixture. */
  private reported(sample: TrainingSample): f32 {
    const mixture = this.mixture;
    const pdfRatio: f32 =
      1 - mixture.probability + mixture.pdf(sample.position, sample.direction) / sample.scatteringPdf;
    return (sample.radiance * sample.pdfRatio) / pdfRatio;
  }

  /** Starts each missing lobe on one sample, taken at even steps through the noise that the other lobes leave. */
  addLobes(): void {
    const missing = minInt(LOBES - this.lobeCount, this.count / SAMPLES_PER_NEW_LOBE);
    if (missing <= 0) return;
    const running = borrowSlice<f32>(this.count);
    let total: f32 = 0;
    for (let index = 0; index < this.count; index++) {
      const sample = this.samples.at(index);
      total += this.masses.get(index) * sqrt<f32>(this.reported(sample)) * lengthSquared(sample.direction);
      running.set(index, total);
    }
    for (let added = 0, index = 0; added < missing && total > 0; added++) {
      const wanted: f32 = (total * ((added as f32) + 0.5)) / (missing as f32);
      while (running.get(index) < wanted && index + 1 < this.count) index++;
      const sample = this.samples.at(index);
      const lobe = this.lobes.at(this.lobeCount);
      lobe.inverseDistance = min(sample.inverseDistance, 0.5 / this.radius);
      lobe.axis = normalize(
        plusScaled(sample.direction, minus(sample.position, this.mixture.origin), lobe.inverseDistance),
      );
      lobe.tangent = tangentOf(lobe.axis);
      lobe.width = FIRST_WIDTH;
      lobe.height = FIRST_WIDTH;
      lobe.tilt = 0;
      lobe.probability = FIRST_PROBABILITY;
      this.keepNextLobe();
    }
    this.pack();
  }

  /** Shares each sample's mass among the lobes and the BSDF. */
  private expect(sums: LobeSums): void {
    const mixture = this.mixture;
    const hits = borrow<LobeHits>();
    const maxInverseDistance = MAX_INVERSE_DISTANCE / this.radius;
    memory.fill(changetype<usize>(sums), 0, offsetof<LobeSums>());
    for (let index = 0; index < this.count; index++) {
      const mass = this.masses.get(index);
      if (mass < 1e-5) continue;
      const sample = this.samples.at(index);
      const offset = minus(sample.position, mixture.origin);
      const pdfs = mixture.pdfs(offset, sample.direction, hits);
      const pdf: f32 = sumOfLanes(pdfs) + (1 - mixture.probability) * sample.scatteringPdf + TINY;
      const shares = scale(pdfs, mass / pdf);
      // Denormal numbers are slow.
      const masses = v128.and(shares, f32x4.gt(shares, broadcast(1e-9)));
      sums.add(mixture, hits, masses, offset, sample.direction, min(sample.inverseDistance, maxInverseDistance));
    }
  }

  /** One step of expectation-maximisation. A lobe that rests on few samples gets less than their mass. */
  improve(): void {
    const sums = borrow<LobeSums>();
    this.expect(sums);
    const before = this.lobeCount;
    this.lobeCount = 0;
    for (let lane = 0; lane < before; lane++) {
      const lobe = this.lobes.at(this.lobeCount);
      const count = sums.effectiveCount(lane);
      copyRecord<Ellipse>(lobe, this.lobes.at(lane));
      sums.refit(lane, this.radius, lobe);
      lobe.probability = (sums.massOf(lane) * count) / (count + 0.5);
      this.keepNextLobe();
    }
    this.pack();
  }

  /** Favours the samples that would report the most, so that the fit follows the second moment (as Rath et al. 2020 do). */
  weighByNoise(): void {
    let total = TINY;
    for (let index = 0; index < this.count; index++) {
      const sample = this.samples.at(index);
      const emphasis = min(MAX_EMPHASIS, sqrt<f32>(this.reported(sample) / this.mean));
      this.masses.set(index, sample.share() * sample.radiance * emphasis);
      total += this.masses.get(index);
    }
    for (let index = 0; index < this.count; index++) this.masses.set(index, this.masses.get(index) / total);
  }

  /** The moments that the bounces would have had under the mixture. It is emptied if it hardly lowers them. */
  estimateMoments(cell: GuideCell): void {
    let shares: f64 = 1e-300;
    let guidedSquares: f64 = 0;
    let plainSquares: f64 = 0;
    let directSquares: f64 = 0;
    let directVariance: f64 = 0;
    for (let index = 0; index < this.count; index++) {
      const sample = this.samples.at(index);
      const share = sample.share() as f64;
      const own = share * (sample.radiance as f64);
      shares += share;
      guidedSquares += own * (this.reported(sample) as f64);
      plainSquares += own * ((sample.radiance * sample.pdfRatio) as f64);
      directVariance += share * sample.directVariance();
      directSquares += share * (sample.direct as f64) * (sample.direct as f64);
    }
    const pays = guidedSquares < MAX_MOMENT_LEFT * plainSquares;
    if (!pays) cell.clear();
    const mean = this.mean as f64;
    const variance = Math.max(0, (pays ? guidedSquares : plainSquares) / shares - mean * mean);
    cell.mean = this.mean;
    cell.magnitude = sqrt<f64>(variance + 0.5 * mean * mean) as f32;
    cell.deviation = sqrt<f64>(variance) as f32;
    cell.directDeviation = sqrt<f64>(directVariance / shares) as f32;
    cell.error = (shares as f32) * (cell.magnitude + cell.directDeviation);
    cell.direct = sqrt<f64>(directSquares / shares) as f32;
  }
}

function fitCell(samples: Records<TrainingSample>, count: i32): void {
  const start = mark();
  const cell = emit<GuideCell>(Channel.Payload);
  memory.fill(changetype<usize>(cell), 0, offsetof<GuideCell>());
  const fit = borrow<CellFit>();
  fit.samples = samples;
  fit.count = count;
  fit.masses = borrowSlice<f32>(count);
  fit.lobes = borrowRecords<Ellipse>(LOBES);
  fit.lobeCount = 0;
  fit.mixture = cell;
  if (fit.measure()) {
    fit.inherit();
    fit.addLobes();
    for (let step = 0; step < STEPS; step++) {
      if (step > 0) fit.weighByNoise();
      fit.improve();
    }
  }
  fit.estimateMoments(cell);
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
