import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'jsonc-parser';

export const CORNELL_FILE = fileURLToPath(new URL('../../fixtures/cornell-box.json', import.meta.url));

export const cornellBox = (film = {}) => ({
  ...parse(readFileSync(CORNELL_FILE, 'utf8')),
  film: { width: 32, height: 32, ...film },
});

/** Without its balls, and so without caustics. */
export function diffuseBox(film) {
  const scene = cornellBox(film);
  return { ...scene, shapes: scene.shapes.filter(({ type }) => type !== 'sphere') };
}

export const grey = (albedo, more = {}) => ({ type: 'lambert', albedo, ...more });

/** Looks straight down on a wide plane at y = 0. */
export const overPlane = (material, lights, more = {}) => ({
  camera: { position: [0, 1, 0], target: [0, 0, 0], up: [0, 0, -1], fov: 30 },
  film: { width: 8, height: 8, filter: { type: 'box' } },
  shapes: [{ type: 'quad', material, transform: { scale: 4 } }],
  lights,
  ...more,
});

/** A camera inside a unit sphere that faces inwards. */
export const insideSphere = (shape, more = {}) => ({
  camera: { position: [0, 0, 0.2], target: [0, 0, -1], fov: 80 },
  film: { width: 12, height: 12 },
  shapes: [{ type: 'sphere', flipNormals: true, ...shape }],
  ...more,
});

export const WHITE_SKY = [{ type: 'environment', radiance: 1 }];

const CHAINS = { 'integrator.startupSamples': 4200 };
/** For `set`, by integrator: enough for several units in each preparing batch, and no more. */
export const SHORT_PREPARATION = { photon: { 'integrator.photons': 2000 }, pssmlt: CHAINS, mmlt: CHAINS, mlt: CHAINS };
