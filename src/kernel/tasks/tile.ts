import { choosePixels } from '../film/adaptive';
import { sampleCameraRay } from '../film/camera-ray';
import { clampSample } from '../film/clamp';
import { traceFeatures } from '../integrators/features';
import { branchesFor, stageEnd } from '../integrators/path/splitting/branches';
import { radianceAlong } from '../integrators/table';
import { minInt } from '../math/scalar';
import { broadcast, scale } from '../math/vector';
import { Slice } from '../memory/arrays';
import { borrow, borrowSlice, mark, release } from '../memory/scratch';
import { CameraSample } from '../records/ray';
import { Sampler } from '../records/sampler';
import { shouldStop, task } from '../records/task';
import { view } from '../records/view';
import { borrowSampler, keyOfStream, StreamUse, startSample, startSampleOf } from '../sampling/sampler';

/** `key` names the pixel's stream. */
function takeSample(sample: CameraSample, x: i32, y: i32, key: u32, pass: i32, sampler: Sampler): void {
  const start = mark();
  const place = (y - task.y) * task.width + x - task.x;
  startSampleOf(sampler, key, pass);
  const filterWeight = sampleCameraRay(sample, x, y, sampler);
  const traced = sample.weight > 0 || view.integrator.splats;
  const radiance = traced ? scale(radianceAlong(sample, sampler), sample.weight) : broadcast(0);
  task.pixels.at(place).add(clampSample(radiance), filterWeight);

  const guides = task.guides;
  if (guides) {
    // The same ray, so that edges line up; but a stream of its own, so that asking for layers changes no colour.
    startSample(sampler, StreamUse.Guide, y * view.filmWidth + x, pass);
    traceFeatures(sample, sampler, guides.at(place));
  }
  release(start);
}

/** All of a pixel's passes come together, while what its rays touch is still in the cache. False if it had to stop. */
function samplePixel(x: i32, y: i32, firstPass: i32, endPass: i32, sampler: Sampler): bool {
  const start = mark();
  const sample = borrow<CameraSample>();
  const grid = view.integrator.splitting;
  const key = keyOfStream(sampler, StreamUse.Pixel, y * view.filmWidth + x);
  sample.branches = grid ? branchesFor(grid, x, y, firstPass) : 1;
  let pass = firstPass;
  for (; pass < endPass && !shouldStop(); pass++) takeSample(sample, x, y, key, pass, sampler);
  release(start);
  return pass === endPass;
}

/** Returns whether to go on: some pixel was busy, and none had to stop. */
function samplePixels(busy: Slice<bool>, firstPass: i32, endPass: i32, sampler: Sampler): bool {
  let tookAny = false;
  for (let row = 0; row < task.height; row++) {
    for (let column = 0; column < task.width; column++) {
      if (!busy.get(row * task.width + column)) continue;
      if (!samplePixel(task.x + column, task.y + row, firstPass, endPass, sampler)) return false;
      tookAny = true;
    }
  }
  return tookAny;
}

export function renderTile(): void {
  const sampler = borrowSampler(view.sampler);
  const busy = borrowSlice<bool>(task.width * task.height);
  const endPass = task.firstPass + task.passCount;
  for (let pass = task.firstPass; pass < endPass; ) {
    const until = minInt(minInt(endPass, stageEnd(pass)), choosePixels(pass, busy));
    if (!samplePixels(busy, pass, until, sampler)) return;
    pass = until;
  }
}
