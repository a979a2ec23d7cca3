// The first half of an iteration: training paths, which follow what has been learnt so far and report where they found light.

import { sampleCameraRay } from '../../film/camera-ray';
import { Random } from '../../math/random';
import { max, minInt } from '../../math/scalar';
import { average, broadcast, isFiniteVector } from '../../math/vector';
import { copyRecord } from '../../memory/arrays';
import { borrow, mark, release } from '../../memory/scratch';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { shouldStop, task } from '../../records/task';
import { view } from '../../records/view';
import { borrowSampler, StreamUse, startSample } from '../../sampling/sampler';
import { useTimeOfSample } from '../../sampling/time';
import { Channel, emit } from '../../work/output';
import { PathTracer } from '../path/state';
import { errorScale } from './field';
import { traceGuidedPath } from './trace';
import { TrainingLog, TrainingSample } from './training-samples';

/** A unit's input. The window is cut into blocks, and the unit's range says which of them it traces. */
@unmanaged
export class Iteration {
  /** Names the random numbers of the first block. */
  firstStream: u32;
  columns: i32;
  rows: i32;
  pathsPerBlock: i32;
  /** Fainter samples are thinned out, and the survivors get this weight. */
  threshold: f32;
}

/** Bounces that find nothing are kept now and then too, since they tell how dark a cell is. */
const BASE_WEIGHT: f32 = 0.1;
/** Direct light counts too, so that cells are small around a bright patch, and tell where shadow rays get through. */
const DIRECT_WEIGHT: f32 = 0.6;

function pixelIn(part: i32, parts: i32, pixels: i32, random: Random): i32 {
  return minInt(pixels - 1, ((((part as f32) + random.next()) * (pixels as f32)) / (parts as f32)) as i32);
}

/** Returns the path's brightness. */
function tracePixel(settings: PathTracer, x: i32, y: i32, sampler: Sampler, log: TrainingLog): f32 {
  const start = mark();
  const sample = borrow<CameraSample>();
  useTimeOfSample(sampler);
  sampleCameraRay(sample, view.windowX + x, view.windowY + y, sampler);
  if (sample.weight > 0) traceGuidedPath(settings, sample, sampler, log);
  const kept = isFiniteVector(sample.radiance) ? sample.radiance : broadcast(0);
  log.endPath(kept);
  release(start);
  return abs<f32>(average(kept));
}

/** Light counts relative to the brightness of its block, as error does. That also bounds the weight of a firefly. */
function emitSamples(log: TrainingLog, brightness: f32, threshold: f32, random: Random): void {
  const scale = errorScale(brightness);
  if (!(scale > 0)) return;
  for (let index = 0; index < log.count; index++) {
    const sample = log.samples.at(index);
    const importance = sample.importance / scale;
    const weight = importance * (sample.radiance + DIRECT_WEIGHT * sample.direct) + BASE_WEIGHT;
    if (!(weight > threshold * random.next() && weight + sample.pdfRatio < Infinity)) continue;
    sample.weight = max(weight, threshold);
    sample.importance = importance / weight;
    sample.direction = f32x4.replace_lane(sample.direction, 3, brightness);
    copyRecord<TrainingSample>(emit<TrainingSample>(Channel.Payload), sample);
  }
}

export function traceTrainingPaths(settings: PathTracer): void {
  const iteration = changetype<Iteration>(task.input);
  const sampler = borrowSampler(view.sampler);
  const random = borrow<Random>();
  const log = borrow<TrainingLog>();
  log.reserve(iteration.pathsPerBlock);
  for (let block = task.first; block < task.first + task.count; block++) {
    const stream = iteration.firstStream + block;
    let total: f32 = 0;
    random.seed(sampler.seed, stream);
    log.clear();
    for (let path = 0; path < iteration.pathsPerBlock; path++) {
      if (shouldStop()) return;
      const x = pixelIn(block % iteration.columns, iteration.columns, view.windowWidth, random);
      const y = pixelIn(block / iteration.columns, iteration.rows, view.windowHeight, random);
      startSample(sampler, StreamUse.Training, stream, path);
      total += tracePixel(settings, x, y, sampler, log);
    }
    emitSamples(log, total / (iteration.pathsPerBlock as f32), iteration.threshold, random);
  }
}
