// What work costs, from counts alone, so that no machine or load changes a choice.
import { clamp } from '../../domain/clamp.js';
import type { CandidateName } from '../../domain/scene/integrator.js';

/** The time of each ray and of each camera sample, in rays of `path` in a small scene. The benchmark `auto` checks them. */
const WEIGHTS: Record<CandidateName, { readonly ray: number; readonly sample: number }> = {
  path: { ray: 1, sample: 1.2 },
  guided: { ray: 1.5, sample: 1.2 },
  light: { ray: 1.1, sample: 2 },
  bdpt: { ray: 1.1, sample: 5 },
  vcm: { ray: 1.5, sample: 6.5 },
  sppm: { ray: 1.8, sample: 3 },
  mlt: { ray: 1.4, sample: 4 },
};

/** Beyond so many triangles, each doubling of them adds this much to a ray of any integrator, up to a limit. */
const TRAVERSAL = { triangles: 1024, perDoubling: 0.25, max: 3 };

/** What a ray of a specular connection adds, for the search for seeds and the derivatives of Newton's method. */
const SPECULAR_RAY = 0.8;

export interface Work {
  readonly rays: number;
  /** Those of `rays` that belong to specular connections. */
  readonly specularRays?: number;
  readonly samples: number;
  /** The scene's. */
  readonly triangles: number;
}

/** In the unit of the weights, which the pilot calls a ray. */
export function costOf(type: CandidateName, { rays, specularRays = 0, samples, triangles }: Work): number {
  const doublings = Math.ceil(Math.log2(triangles / TRAVERSAL.triangles));
  const traversal = clamp(TRAVERSAL.perDoubling * doublings, 0, TRAVERSAL.max);
  return (WEIGHTS[type].ray + traversal) * rays + SPECULAR_RAY * specularRays + WEIGHTS[type].sample * samples;
}
