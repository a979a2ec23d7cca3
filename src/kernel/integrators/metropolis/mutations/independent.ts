// The independent mutation: a path that owes nothing to the current one.
import { Sampler } from '../../../records/sampler';
import { draw } from '../../../sampling/sampler';
import { freshPath, freshPdf } from '../path-space/fresh';
import { ChainPath } from '../path-space/path';

export function mutateIndependently(source: ChainPath, path: ChainPath, random: Sampler): f64 {
  const weight = freshPath(path, draw(random), random, random);
  return weight > 0 ? (weight * (path.colorWorth as f64) * freshPdf(source)) / source.worth() : 0;
}
