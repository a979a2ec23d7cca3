import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { traceBidirectional } from './bidirectional';
import { Bidirectional } from './settings';

export function traceBdpt(settings: Bidirectional, sample: CameraSample, sampler: Sampler): void {
  sample.radiance = traceBidirectional(settings, sample, sampler);
}
