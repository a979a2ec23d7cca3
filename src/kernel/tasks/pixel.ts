import { sampleCameraRay } from '../film/camera-ray';
import { clampSample } from '../film/clamp';
import { addCoverage, addFeatures, addLightLayers, addSample, Coverage, Features, recordsFeatures } from '../film/film';
import { borrowPixelSums, PixelSums } from '../film/pixel-sums';
import { traceCoverage } from '../integrators/coverage';
import { traceFeatures } from '../integrators/features';
import { traceBranch, traceToSharedVertex } from '../integrators/path/splitting';
import { PathTracer } from '../integrators/path/state';
import { traceModel } from '../integrators/switch.generated';
import { scale } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { CameraSample } from '../records/ray';
import { Sampler } from '../records/sampler';
import { shouldStop } from '../records/task';
import { view } from '../records/view';
import { borrowShifts, keyOfPixel, StreamUse, startSample, startSampleOf } from '../sampling/sampler';
import { useTimeOfPixelSample } from '../sampling/time';

/** Coverage comes first, since it adds the tint of coloured glass to the sample. */
function addCoverageAndLayers(sample: CameraSample, index: u32, sampler: Sampler): void {
  if (view.backdrop) {
    startSample(sampler, StreamUse.Coverage, sample.pixelY * view.filmWidth + sample.pixelX, index);
    const coverage = borrow<Coverage>();
    traceCoverage(sample, sampler, coverage);
    addCoverage(sample, coverage);
  }
  const layers = sample.layers;
  if (layers) addLightLayers(sample, layers);
}

function addToFilm(sample: CameraSample, index: u32, sampler: Sampler, sums: PixelSums | null): void {
  if (view.tagsPaths) addCoverageAndLayers(sample, index, sampler);
  const radiance = clampSample(scale(sample.radiance, sample.weight));
  if (sums) sums.add(radiance, sample.filterWeight);
  else addSample(sample.pixelX, sample.pixelY, radiance, sample.filterWeight);
}

/** The same ray, so that edges line up; but a stream of its own, so that asking for layers changes no colour. */
function addFeaturesOf(sample: CameraSample, index: u32, sampler: Sampler): void {
  startSample(sampler, StreamUse.Guide, sample.pixelY * view.filmWidth + sample.pixelX, index);
  const features = borrow<Features>();
  traceFeatures(sample, sampler, features);
  addFeatures(sample.pixelX, sample.pixelY, features);
}

/** Gives the sample its ray and its time. The sampler stands at the start of a sample. */
export function startCameraSample(sample: CameraSample, x: i32, y: i32, sampler: Sampler): void {
  if (view.shutter > 0) useTimeOfPixelSample(sampler);
  sampleCameraRay(sample, x, y, sampler);
}

/**
 * Takes a pixel's samples from `first` up to `end`, while what its rays touch is still in the cache. Under `path`, each
 * aligned run of `branches` of them shares a first vertex. False if it had to stop.
 */
export function samplePixel(x: i32, y: i32, first: u32, end: u32, branches: u32, sampler: Sampler): bool {
  const start = mark();
  const sample = borrow<CameraSample>();
  const key = keyOfPixel(sampler, x, y);
  const shifts = borrowShifts(sampler, key, first, end);
  const cameraKey = branches === 1 ? key : keyOfPixel(sampler, x, y, branches);
  const cameraShifts = branches === 1 ? shifts : borrowShifts(sampler, cameraKey, first / branches, end / branches);
  const sums = borrowPixelSums(x, y, end - first);
  const sampleStart = mark();
  let index = first;
  for (; index !== end && !shouldStop(); index += branches) {
    const cameraIndex = index >>> ctz<u32>(branches);
    startSampleOf(sampler, cameraKey, cameraIndex, cameraShifts);
    startCameraSample(sample, x, y, sampler);
    if (branches > 1) {
      const shared = traceToSharedVertex(changetype<PathTracer>(view.integrator), sample, sampler);
      for (let branch: u32 = 0; branch < branches; branch++) {
        traceBranch(shared, key, index + branch, shifts);
        addToFilm(sample, index + branch, sampler, sums);
      }
    } else {
      if (sample.weight > 0 || view.integrator.splats) traceModel(view.integrator, sample, sampler);
      addToFilm(sample, index, sampler, sums);
    }
    if (recordsFeatures()) addFeaturesOf(sample, index, sampler);
    release(sampleStart);
  }
  if (sums) sums.flush();
  release(start);
  return index === end;
}
