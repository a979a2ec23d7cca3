// `pssmlt`, `mmlt` and `mlt` are one kind of integrator, with different chains.
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { task } from '../../records/task';
import { tracePath } from '../path/path';
import { Metropolis } from './contract';
import { advanceChains, surveyFilm, weighSeeds } from './tasks';

export const enum ChainTask {
  SurveyFilm = 1,
  WeighSeeds = 2,
  AdvanceChains = 3,
}

/** The direct light, which the chains leave to the path tracer. */
export function traceMetropolis(settings: Metropolis, sample: CameraSample, sampler: Sampler): void {
  tracePath(settings.direct, sample, sampler);
}

export function runMetropolisTask(_settings: Metropolis): void {
  if (task.kind === ChainTask.SurveyFilm) surveyFilm();
  else if (task.kind === ChainTask.WeighSeeds) weighSeeds();
  else advanceChains();
}
