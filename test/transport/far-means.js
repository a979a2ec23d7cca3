import { FILM } from '../support/far-scenes.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { QUICK_START } from './integrators.js';

/** The picture's mean. Gathering photons within a radius blurs it. */
export function measure(scene, type = 'path', blur = 0.005) {
  const integrator = { ...scene.integrator, type, ...QUICK_START[type] };
  const spp = { light: 2048, photon: 32 }[type] ?? 128;
  const bias = ['photon', 'sppm', 'vcm'].includes(type) ? blur : 0;
  return overSeeds({ film: FILM, ...scene, integrator }, { spp, seeds: 16, bias });
}

export const isFurnace = async (t, scene, type) => agrees(t, await measure(scene, type), 1, 0.02);
