// The caustic perturbation (Veach 1997, section 11.4.3). It nudges the ray that lights what the camera sees, at the
// start of that ray's specular chain, and joins its new end to the camera.
import { Sampler } from '../../../records/sampler';
import { ChainPath } from '../path-space/path';
import { settlePath } from '../path-space/settle';
import { anyAxis, bridge, bridgeWeight, legWeight, perturbLeg } from './perturbation';

export function causticSuitability(path: ChainPath): f32 {
  if (path.segments < 2 || path.at(1).specular) return 0;
  // Without a specular chain, the lens perturbation does much the same.
  return path.at(2).specular ? 1 : 0.25;
}

function weightOf(path: ChainPath, from: i32): f64 {
  return path.worth() * legWeight(path, from, 1) * bridgeWeight(path, 1, 0, anyAxis());
}

export function perturbCaustic(source: ChainPath, path: ChainPath, random: Sampler): f64 {
  const from = source.endOfChain(1, 1);
  path.copy(source);
  const made =
    perturbLeg(path, source, from, 1, 1, anyAxis(), random) &&
    bridge(path, source, 1, 0, anyAxis(), random) &&
    settlePath(path, 0, from);
  return made ? weightOf(path, from) / weightOf(source, from) : 0;
}
