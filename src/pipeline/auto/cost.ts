// What work costs, from counts alone, so that no machine or load changes a choice.
import type { CandidateName } from '../../domain/scene/integrator.js';

/** The time of each ray and of each camera sample, in rays of `path`. The benchmark `auto` checks them. */
const WEIGHTS: Record<CandidateName, { readonly ray: number; readonly sample: number }> = {
  path: { ray: 1, sample: 1.2 },
  guided: { ray: 1.4, sample: 1.2 },
  light: { ray: 0.95, sample: 1.8 },
  bdpt: { ray: 1.1, sample: 5 },
  vcm: { ray: 1.5, sample: 6 },
  sppm: { ray: 1.6, sample: 3 },
  mlt: { ray: 1.2, sample: 3.5 },
};

/** In rays of `path`. */
export const costOf = (type: CandidateName, rays: number, samples: number): number =>
  WEIGHTS[type].ray * rays + WEIGHTS[type].sample * samples;
