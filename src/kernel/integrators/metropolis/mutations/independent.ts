// The independent mutation proposes a path that does not depend on the current one.
import { Sampler } from '../../../records/sampler';
import { draw } from '../../../sampling/sampler';
import { ChainPath } from '../mlt/path';
import { pathPdf, samplePath } from '../mlt/regrow';

export function mutateIndependently(source: ChainPath, path: ChainPath, sampler: Sampler): f64 {
  const weight = samplePath(path, draw(sampler), sampler, sampler);
  return weight > 0 ? (weight * pathPdf(source)) / source.target : 0;
}
