import type { Integrator } from '../domain/scene/integrator.js';
import type { Job } from '../domain/work.js';
import { MODELS } from './models.generated.js';
import type { Schedule } from './schedule.js';

/** The host's half of each integrator in the table of `domain/scene/integrator.ts`. */
export const SCHEDULES: { readonly [N in Integrator['type']]: Schedule<N> } = MODELS;

export const scheduleOf = ({ integrator }: Job): Schedule => SCHEDULES[integrator.type] as Schedule;
