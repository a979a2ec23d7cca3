// The caustic perturbation (Veach 1997, section 11.4.3). It perturbs the ray that lights what the camera sees, at the
// start of that ray's specular chain, and connects its new end to the camera.

import { Sampler } from '../../../records/sampler';
import { evaluatePath } from '../mlt/evaluate';
import { ChainPath } from '../mlt/path';
import { anyAxis, chainWeight, perturbChain, reconnect, reconnectionWeight } from './perturbation';

export function causticSuitability(path: ChainPath): f32 {
  if (path.segments < 2 || path.at(1).isSpecular()) return 0;
  // Without a specular chain, the lens perturbation does much the same.
  return path.at(2).isSpecular() ? 1 : 0.25;
}

function weightOf(path: ChainPath, from: i32): f64 {
  return path.target * chainWeight(path, from, 1) * reconnectionWeight(path, 1, 0, anyAxis());
}

export function perturbCaustic(source: ChainPath, path: ChainPath, sampler: Sampler): f64 {
  const from = source.endOfChain(1, 1);
  path.copy(source);
  const made =
    perturbChain(path, source, from, 1, 1, anyAxis(), sampler) &&
    reconnect(path, source, 1, 0, anyAxis(), sampler) &&
    evaluatePath(path, 0, from);
  return made ? weightOf(path, from) / weightOf(source, from) : 0;
}
