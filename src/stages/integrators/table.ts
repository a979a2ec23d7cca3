import { InputError } from '../../domain/errors.js';
import type { IntegratorName } from '../../domain/scene/integrator.js';
import type { Job } from '../../domain/work.js';
import { ao } from './ao.js';
import { bdpt } from './bdpt.js';
import { guided } from './guided.js';
import { light } from './light.js';
import { mlt } from './mlt.js';
import { mmlt } from './mmlt.js';
import { normals } from './normals.js';
import { path } from './path.js';
import { photon } from './photon.js';
import { pssmlt } from './pssmlt.js';
import type { Schedule } from './schedule.js';
import { sppm } from './sppm.js';
import { vcm } from './vcm.js';
import { whitted } from './whitted.js';

export const SCHEDULES: { readonly [N in IntegratorName]?: Schedule<N> } = {
  path,
  guided,
  light,
  photon,
  sppm,
  bdpt,
  vcm,
  pssmlt,
  mmlt,
  mlt,
  whitted,
  ao,
  normals,
};

export function scheduleOf({ integrator: { type } }: Job): Schedule {
  const schedule = SCHEDULES[type];
  if (schedule) return schedule as Schedule;
  throw new InputError({
    field: 'integrator.type',
    message: `${type} is not available; choose one of ${Object.keys(SCHEDULES).join(', ')}`,
  });
}
