// A survey measures how noisy and how costly each pixel's paths are. Its paths have random numbers of their own and add
// nothing to the picture, so what is decided from them biases nothing.
import { clampFactor } from '../film/clamp';
import { Coverage } from '../film/film';
import { traceCoverage } from '../integrators/coverage';
import { traceBranch, traceToSharedVertex } from '../integrators/path/splitting';
import { PathTracer } from '../integrators/path/state';
import { traceModel } from '../integrators/switch.generated';
import { average, broadcast, minus, plus, Spectrum, scale, times } from '../math/vector';
import { Slice } from '../memory/arrays';
import { borrow, mark, release } from '../memory/scratch';
import { CameraSample } from '../records/ray';
import { Sampler } from '../records/sampler';
import { shouldStop, TaskKind, task } from '../records/task';
import { view } from '../records/view';
import { borrowSampler, StreamUse, startSample } from '../sampling/sampler';
import { receivesLight } from '../transport/scattering';
import { Counter, counted } from '../work/counters';
import { Channel, emit } from '../work/output';
import { startCameraSample } from './pixel';

export const enum SurveyBlock {
  /** The film is surveyed in squares of this many pixels a side, numbered row by row. */
  Side = 8,
}

/** Light counts by the mean over its channels. All is 0 for a pixel beyond the film. */
@unmanaged
export class SurveyedPixel {
  /** The root mean square of the channels of the pixel's value. */
  brightness: f32;
  /** The share of the light that is kept from its shadow catchers. */
  shadow: f32;
  /** The standard deviation of one path's light. Where paths can split, this is of the part that branches share. */
  deviation: f32;
  /** The same, as the difference between the two halves of the paths implies it. Good points make it the smaller. */
  halvesDeviation: f32;
  /** The rays that one path takes for that light. */
  rays: f32;
  // The same three, for the light that one branch finds.
  branchDeviation: f32;
  branchHalvesDeviation: f32;
  branchRays: f32;
}

/** The spread of the values of a pixel's paths. */
@unmanaged
class Moments {
  mean: Spectrum;
  /** Of the differences from the mean. */
  squares: Spectrum;
  firstHalfMean: Spectrum;
  rays: f32;

  /** Welford's (1962) update, which does not cancel where the paths agree. */
  add(value: Spectrum, index: i32): void {
    const offset = minus(value, this.mean);
    this.mean = plus(this.mean, scale(offset, 1 / ((index + 1) as f32)));
    this.squares = plus(this.squares, times(offset, minus(value, this.mean)));
    if (2 * (index + 1) === task.passCount) this.firstHalfMean = this.mean;
  }

  deviation(): f32 {
    return sqrt<f32>(average(this.squares) / ((task.passCount - 1) as f32));
  }

  halvesDeviation(): f32 {
    return rootMeanSquare(minus(this.firstHalfMean, this.mean)) * sqrt<f32>(task.passCount as f32);
  }
}

function borrowMoments(): Moments {
  const moments = borrow<Moments>();
  memory.fill(changetype<usize>(moments), 0, offsetof<Moments>());
  return moments;
}

function rootMeanSquare(value: Spectrum): f32 {
  return sqrt<f32>(average(times(value, value)));
}

/** What the sample would add to the film. */
function filmValue(sample: CameraSample): Spectrum {
  const radiance = scale(sample.radiance, sample.weight);
  const factor = clampFactor(radiance);
  return factor > 0 ? scale(radiance, factor * sample.filterWeight) : broadcast(0);
}

function raysSince(earlier: f64): f32 {
  return (counted(Counter.Rays) - earlier) as f32;
}

function surveyPath(sample: CameraSample, sampler: Sampler, first: Moments, branch: Moments): void {
  const index = sampler.index;
  const raysBefore = counted(Counter.Rays);
  if (task.kind === TaskKind.Survey) {
    if (sample.weight > 0) traceModel(view.integrator, sample, sampler);
    first.add(filmValue(sample), index);
    first.rays += raysSince(raysBefore);
    return;
  }
  const shared = traceToSharedVertex(changetype<PathTracer>(view.integrator), sample, sampler);
  // Branches from a mirror or from glass would mostly go the same way, so all of such a path counts as shared.
  const isSpecular = shared.scatters && !receivesLight(shared);
  if (isSpecular) traceBranch(shared, sampler.key, index, null);
  const value = filmValue(sample);
  const sharedRays = raysSince(raysBefore);
  first.add(value, index);
  first.rays += sharedRays;
  if (!isSpecular) traceBranch(shared, sampler.key, index, null);
  branch.add(minus(filmValue(sample), value), index);
  branch.rays += raysSince(raysBefore) - sharedRays;
}

function surveyPixel(x: i32, y: i32, sampler: Sampler, out: SurveyedPixel): void {
  const sample = borrow<CameraSample>();
  const coverage = borrow<Coverage>();
  const first = borrowMoments();
  const branch = borrowMoments();
  const start = mark();
  let irradiance: f32 = 0;
  let blocked: f32 = 0;
  for (let index = 0; index < task.passCount && !shouldStop(); index++) {
    startSample(sampler, StreamUse.Survey, y * view.filmWidth + x, index);
    startCameraSample(sample, x, y, sampler);
    surveyPath(sample, sampler, first, branch);
    if (view.backdrop) {
      traceCoverage(sample, sampler, coverage);
      irradiance += coverage.irradiance;
      blocked += coverage.blockedIrradiance;
    }
    release(start);
  }
  out.brightness = rootMeanSquare(plus(first.mean, branch.mean));
  out.shadow = irradiance > 0 ? blocked / irradiance : 0;
  out.deviation = first.deviation();
  out.halvesDeviation = first.halvesDeviation();
  out.rays = first.rays / (task.passCount as f32);
  out.branchDeviation = branch.deviation();
  out.branchHalvesDeviation = branch.halvesDeviation();
  out.branchRays = branch.rays / (task.passCount as f32);
}

/** The unit's input lists its blocks, and each pixel takes `passCount` paths. Its payload has every pixel of each block. */
export function surveyBlocks(): void {
  const sampler = borrowSampler(view.sampler);
  const start = mark();
  const side: i32 = SurveyBlock.Side;
  const columns = (view.filmWidth + side - 1) / side;
  for (let index = 0; index < (task.inputBytes as i32) / 4; index++) {
    const block = changetype<Slice<i32>>(task.input).get(index);
    for (let pixel = 0; pixel < side * side; pixel++) {
      const x = (block % columns) * side + (pixel % side);
      const y = (block / columns) * side + pixel / side;
      const out = emit<SurveyedPixel>(Channel.Payload);
      if (x < view.filmWidth && y < view.filmHeight) surveyPixel(x, y, sampler, out);
      else memory.fill(changetype<usize>(out), 0, offsetof<SurveyedPixel>());
      release(start);
    }
  }
}
