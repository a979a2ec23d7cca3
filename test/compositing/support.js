import { PHYSICAL, QUICK_START } from '../transport/integrators.js';

/** Light tracing finds a small panel rarely, and a Markov chain must run for a while to forget its start. */
const EFFORT = { light: 32, pssmlt: 4, mmlt: 4, mlt: 4 };

/** Every physically based integrator. `effort` multiplies samples. */
export const INTEGRATORS = PHYSICAL.map(({ type, options, biased }) => ({
  options: { ...options, ...QUICK_START[type] },
  biased,
  effort: EFFORT[type] ?? 1,
}));

export const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Looks along −Z at a row of `count` unit squares, the first of which is at the origin. */
export const rowView = (count, pixels, film = {}) => ({
  camera: { type: 'orthographic', position: [(count - 1) / 2, 0, 3], target: [(count - 1) / 2, 0, 0], width: count },
  film: { width: count * pixels, height: pixels, filter: { type: 'box' }, ...film },
});

/** One of those squares. */
export const panel = (material, x = 0, z = 0) => ({
  type: 'quad',
  material,
  transform: { rotate: [90, 0, 0], translate: [x, 0, z] },
});

export const slab = (material, x = 0) => ({
  type: 'cube',
  material,
  transform: { scale: [1, 1.2, 0.2], translate: [x, 0, 0] },
});
