// Bodies with subsurface scattering, for comparing integrators.
import { agrees, overSeeds } from '../support/over-seeds.js';
import { insideSphere } from '../support/scenes.js';
import { QUICK_START } from './integrators.js';

const checker = (on, off) => ({ type: 'checker', count: [3, 3], on, off });
const marble = { type: 'dielectric', subsurface: { distance: [1.5, 0.6, 0.2], albedo: [0.9, 0.7, 0.5] } };

/** Each has something that a walk from a light must take from the far end of its step. */
export const BODIES = {
  marble,
  textured: {
    type: 'disney',
    albedo: checker([0.9, 0.5, 0.2], 0),
    metallic: { ...checker(0, 1), count: [3, 1] },
    sheen: 0.5,
    clearcoat: 2,
    clearcoatGloss: 0,
    diffuse: 'lambert',
    normalMap: { map: [0.7, 0.5, 0.95] },
    subsurface: { distance: { ...checker([2, 0.5, 1], 0.8), count: [5, 5] }, ior: checker(1.1, 2) },
  },
  layered: {
    type: 'mix',
    ratio: checker(0.3, 1),
    opacity: 0.8,
    first: { type: 'coat', base: marble, absorption: [0, 0.2, 0.4], roughness: 0.3 },
    second: { type: 'disney', transmission: 0.3, roughness: 0.7, subsurface: { distance: 0.7 } },
  },
};

/** A slab and a ball of the material, with a spot behind the slab and another before the ball. */
export const spotlitBodies = (material) => ({
  camera: { position: [0, 0.9, 3], target: [0, 0.5, 0], fov: 32 },
  film: { width: 6, height: 4, filter: { type: 'box' } },
  materials: { body: material },
  shapes: [
    { type: 'cube', material: 'body', transform: { scale: [0.8, 1, 0.05], translate: [-0.45, 0.51, 0] } },
    { type: 'sphere', material: 'body', center: [0.45, 0.46, 0], radius: 0.45 },
  ],
  lights: [
    { type: 'spot', position: [-0.45, 0.6, -2], direction: [0, 0, 1], angle: 11 },
    { type: 'spot', position: [1.45, 1.46, 1], direction: [-1, -1, -1], angle: 16 },
  ],
});

/**
 * In a glowing sphere the radiance is even, so each bounce keeps the albedo wherever the light comes out. The sum of
 * three segments is short if a step below the surface is counted as one.
 */
export async function checkWaxRoom(t, type) {
  const material = { type: 'dielectric', ior: 1, subsurface: { distance: 3, albedo: 0.5 } };
  const radius = type === 'sppm' || type === 'vcm' ? { radius: 0.2 } : {};
  const integrator = { type, ...QUICK_START[type], ...radius, maxDepth: 3 };
  const room = insideSphere({ material, emission: { radiance: 0.5 } }, { film: { width: 6, height: 6 }, integrator });
  agrees(t, await overSeeds(room, { spp: 64, bias: type === 'photon' ? 0.01 : 0 }), 0.875, 0.04);
}
