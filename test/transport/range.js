import { agrees, overSeeds } from '../support/over-seeds.js';
import { grey, insideSphere } from '../support/scenes.js';
import { QUICK_START } from './integrators.js';

/** The range of a lamp that keeps this share of its light at this distance. */
export const rangeFor = (share, distance) => distance / (1 - share) ** 0.25;

/**
 * A lamp at the centre of a grey sphere lights all of it from one distance, through a veil. So its range scales the whole
 * picture, indirect light included.
 */
export async function checkRangeInRoom(t, type) {
  const [radius, albedo, passed, kept] = [30, 0.5, 0.9, 0.4];
  const room = insideSphere(
    { material: grey(albedo), radius },
    {
      camera: { position: [0, 0, -10], target: [0, 0, -11], fov: 100 },
      film: { width: 6, height: 6 },
      lights: [{ type: 'point', position: [0, 0, 0], intensity: Math.PI * radius ** 2, range: rangeFor(kept, radius) }],
      integrator: { type, ...QUICK_START[type], ...((type === 'sppm' || type === 'vcm') && { radius: 6 }) },
    },
  );
  room.shapes.push({ type: 'sphere', radius: 0.3, material: { type: 'black', opacity: 1 - passed } });
  const bounces = type === 'whitted' ? albedo : albedo / (1 - albedo);
  const estimate = await overSeeds(room, { spp: 64, bias: type === 'photon' ? 0.01 : 0 });
  agrees(t, estimate, passed * kept * bounces, 0.1);
}
