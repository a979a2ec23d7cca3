import { generateRay } from '../cameras/camera';
import { wOf, xOf, yOf, zOf } from '../math/vector';
import { CameraSample } from '../records/ray';
import { Sampler } from '../records/sampler';
import { view } from '../records/view';
import { draw } from '../sampling/sampler';
import { clearSample } from './contribute';
import { sampleFilter } from './filter';

/** Fills in the ray through the pixel, from the sampler's next dimension. Returns the filter's weight. */
export function sampleCameraRay(sample: CameraSample, x: i32, y: i32, sampler: Sampler): f32 {
  const u = draw(sampler);
  const offset = sampleFilter(view.filter, xOf(u), yOf(u));
  clearSample(sample);
  sample.pixelX = x;
  sample.pixelY = y;
  sample.filmX = (x as f32) + 0.5 + xOf(offset);
  sample.filmY = (y as f32) + 0.5 + yOf(offset);
  sample.weight = generateRay(view.camera, sample.filmX, sample.filmY, zOf(u), wOf(u), sample);
  sample.filterWeight = zOf(offset);
  return sample.filterWeight;
}
