import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { branchesFor } from './splitting/branches';
import { traceSplitPath } from './splitting/split-path';
import { PathTracer } from './state';
import { followPath } from './tracer';

export function tracePath(settings: PathTracer, sample: CameraSample, sampler: Sampler): void {
  const grid = settings.splitting;
  const branches = grid ? branchesFor(grid, sample, sampler.index) : 1;
  if (branches > 1) traceSplitPath(settings, sample, sampler, branches);
  else followPath(settings, sample, sampler);
}
