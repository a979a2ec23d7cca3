// Path guiding. Between passes, an iteration of training traces paths and then fits the guiding field to them.
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { task } from '../../records/task';
import { PathTracer } from '../path/state';
import { fitCells } from './fit';
import { traceGuidedPath } from './trace';
import { traceTrainingPaths } from './train';

export const enum GuidedTask {
  Train = 1,
  Fit = 2,
}

export function traceGuided(settings: PathTracer, sample: CameraSample, sampler: Sampler): void {
  traceGuidedPath(settings, sample, sampler, null);
}

export function runGuidedTask(settings: PathTracer): void {
  if (task.kind === GuidedTask.Train) traceTrainingPaths(settings);
  else fitCells();
}
