import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { PathTracer } from './state';
import { followPath } from './tracer';

export function tracePath(settings: PathTracer, sample: CameraSample, sampler: Sampler): void {
  followPath(settings, sample, sampler);
}
