import { overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';

export const picture = (scene, integrator, spp = 24) => renderHere({ ...scene, integrator }, { spp });
/** The relative bias of gathering photons within a radius. Each seed has maps of its own, so their noise is measured. */
const BLUR = 0.015;
export const RESOLUTION = 0.04;
/** A map of `photon` serves many passes, while `sppm` makes one for each. */
export const PASSES = { path: 32, photon: 16, sppm: 2 };
export const level = (scene, integrator, { passes = PASSES[integrator.type], ...options } = {}) =>
  overSeeds(
    { ...scene, integrator },
    { spp: 16 * passes, seeds: 16, bias: integrator.type === 'path' ? 0 : BLUR, ...options },
  );
export const ball = (radius, material, more = {}) => ({ type: 'sphere', radius, material, ...more });
export const GLASS = { type: 'dielectric' };
export const lamp = (radius, center, power) =>
  ball(radius, { type: 'black' }, { center, emission: { radiance: power / radius ** 2 } });
