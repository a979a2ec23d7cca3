// Puts the chosen integrator into a picture that is planned, just before its first ray.
import { type CandidateName, isCandidate } from '../../domain/scene/integrator.js';
import { EMPTY_STATE } from '../../domain/work.js';
import { Clock } from '../../runtime/clock.js';
import type { World } from '../../stages/build-bvh/build-bvh.js';
import { jobOf } from '../job.js';
import type { Picture } from '../pictures.js';
import type { Start } from '../round-loop.js';
import { choiceOf } from './choice.js';
import { type ChoiceOptions, chooseIntegrator, withChoice } from './choose.js';

/** A limit on time ends the pilot when it has taken this share, so that there is still a picture. */
const MAX_TIME_SHARE = 2 / 3;
/** Under a shorter limit, even the first trials of a pilot could leave no time for a picture. */
const MIN_SECONDS = 1;

/** A picture whose integrator is known. */
export interface Settled {
  readonly picture: Picture;
  readonly start: Start;
  readonly pilotSeconds?: number;
}

export async function settleIntegrator(
  world: World,
  { picture, start }: Settled,
  options: ChoiceOptions,
): Promise<Settled> {
  const { integrator, stop } = picture.scene;
  if (integrator.type !== 'auto') return { picture, start };
  const withoutPilot = (type: CandidateName, reason: string): Settled => {
    options.onIntegrator?.(choiceOf(type, reason));
    return { picture: { ...picture, scene: withChoice(picture.scene, type) }, start, pilotSeconds: 0 };
  };
  const resumed = start.job.integrator.type;
  if (start.state.passes > 0 && isCandidate(resumed))
    return withoutPilot(resumed, 'the checkpoint was rendered with it');
  if ((stop.seconds ?? Infinity) < MIN_SECONDS)
    return withoutPilot('path', 'the limit on time is too short for a pilot');
  const clock = new Clock(MAX_TIME_SHARE * (stop.seconds ?? Infinity), options.until);
  const scene = await chooseIntegrator(world, picture.scene, { ...options, until: clock.signal }).finally(() =>
    clock.stop(),
  );
  const job = { ...start.job, integrator: jobOf(world, scene).integrator };
  return {
    picture: { ...picture, scene },
    start: { job, state: EMPTY_STATE, rounds: 0 },
    pilotSeconds: clock.seconds(),
  };
}
