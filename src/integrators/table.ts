import { InputError } from '../domain/errors.js';
import type { IntegratorName } from '../domain/scene/integrator.js';
import type { Job } from '../domain/work.js';
import { ao } from './ao/ao.js';
import { bdpt } from './bdpt/bdpt.js';
import { guided } from './guided/guided.js';
import { light } from './light/light.js';
import { mlt } from './mlt/mlt.js';
import { mmlt } from './mmlt/mmlt.js';
import { normals } from './normals/normals.js';
import { path } from './path/path.js';
import { photon } from './photon/photon.js';
import { pssmlt } from './pssmlt/pssmlt.js';
import type { Schedule } from './schedule.js';
import { sppm } from './sppm/sppm.js';
import { vcm } from './vcm/vcm.js';
import { whitted } from './whitted/whitted.js';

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
