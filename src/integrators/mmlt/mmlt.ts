import { packPrimaryChains } from '../metropolis/pack.js';
import { chainSchedule } from '../metropolis/schedule.js';
import type { Schedule } from '../schedule.js';

export const mmlt: Schedule<'mmlt'> = {
  ...chainSchedule,
  pack: (packing, job) => packPrimaryChains(packing, job, job.integrator.stepSize, job.integrator.largeStep),
};
