import { grey } from '../support/scenes.js';

/** Small counts, so that a render takes a moment. Each way of gathering is here once. */
export const MAPPERS = {
  sppm: { type: 'sppm', particles: 3000 },
  'photon with a final gather': { type: 'photon', photons: 8000, neighbours: 12 },
  'plain photon': { type: 'photon', photons: 24000, neighbours: 12, finalGather: false },
};

export const FILM = { width: 16, height: 16, filter: { type: 'box' } };

/** A closed unit ball, seen from inside. */
export const room = (material, shapes = [], more = {}) => ({
  camera: { position: [0, 0, 0.9], target: [0, 0, -1], fov: 70 },
  film: FILM,
  shapes: [{ type: 'sphere', flipNormals: true, material }, ...shapes],
  ...more,
});

/** With albedo ρ, the light that has bounced n times off the wall is ρⁿ everywhere. */
export const litFromCenter = (albedo, shapes = [], more = {}) =>
  room(grey(albedo), shapes, { lights: [{ type: 'point', position: [0, 0, 0], intensity: Math.PI }], ...more });
