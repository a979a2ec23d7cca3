import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { task } from '../../records/task';
import { PhotonTask } from '../photon/contract';
import { surveyRadius } from '../photon/radius';
import { Merging, shootMergePhotons } from './merge-photons';
import { traceMerging } from './merging';

export function traceVcm(_settings: Merging, sample: CameraSample, sampler: Sampler): void {
  sample.radiance = traceMerging(sample, sampler);
}

export function runVcmTask(settings: Merging): void {
  if (task.kind === PhotonTask.Shoot) shootMergePhotons();
  else surveyRadius(settings.survey);
}
