// Scenes with nested volumes, dispersion or culled faces, whose radiance is known in closed form.
import { grey, insideSphere } from '../support/scenes.js';

export const glass = (ior, more = {}) => ({
  type: 'principled',
  baseColor: 1,
  roughness: 0,
  transmission: 1,
  ior,
  ...more,
});

/** A slab from z = `back` to z = `front`. */
export const slab = (back, front, material, { width = 4, ...more } = {}) => ({
  type: 'cube',
  material,
  transform: { scale: [width, width, front - back], translate: [0, 0, (back + front) / 2] },
  ...more,
});

const BACKLIGHT = {
  type: 'quad',
  corners: [
    [-1, -1, -3],
    [1, -1, -3],
    [1, 1, -3],
    [-1, 1, -3],
  ],
  material: { type: 'black' },
  emission: {},
};

/** Looks along −Z through the shapes, at a lamp of radiance 1 in the dark. */
export const backlit = (shapes, more = {}) => ({
  camera: { position: [0, 0, 4], target: [0, 0, -3], fov: 2 },
  film: { width: 8, height: 8, filter: { type: 'box' } },
  shapes: [...shapes, BACKLIGHT],
  ...more,
});

/** What passes head-on through clear layers of these indices, with all bounces between them (Stokes 1862). */
export function throughLayers(...indices) {
  const reflectances = indices.slice(1).map((next, at) => ((next - indices[at]) / (next + indices[at])) ** 2);
  return 1 / (1 + reflectances.reduce((sum, each) => sum + each / (1 - each), 0));
}

const smallFilm = { width: 8, height: 8, filter: { type: 'box' } };
const downwards = { position: [0, 3, 0], target: [0, 0, 0], up: [0, 0, -1], fov: 4 };
const floor = { type: 'quad', material: grey(0.5), transform: { scale: 0.5 } };
const ink = (absorption, transform) => ({
  type: 'cube',
  material: { type: 'invisible' },
  interior: { absorption },
  priority: 0,
  transform,
});
const furnace = (...shapes) => {
  const wall = { material: grey(0.5), emission: { radiance: 0.5 } };
  const scene = insideSphere(wall, { camera: { position: [0, 0, 0.8], target: [0, 0, 0], fov: 80 } });
  return { ...scene, shapes: [...scene.shapes, ...shapes] };
};
const ball = (center, radius, material, more) => ({ type: 'sphere', center, radius, material, ...more });

/** It faces down, so the camera is behind it. */
const card = (more) => ({
  type: 'quad',
  material: { type: 'black', cullBackFaces: true },
  flipNormals: true,
  transform: { scale: 0.5, translate: [0, 1, 0] },
  ...more,
});

/** As the cases of `testRadiances`. */
export const CASES = {
  'a floor under a lamp that is in one of two nested media': {
    scene: {
      camera: { ...downwards, fov: 0.5 },
      film: smallFilm,
      shapes: [
        floor,
        ink([0.1, 0.2, 0.4], { scale: [4, 5, 4] }),
        ink([0.8, 0.4, 0], { scale: [1, 1, 1], translate: [0, 1.5, 0] }),
      ],
      lights: [{ type: 'spot', position: [0, 1.5, 0], direction: [0, -1, 0], angle: 1, intensity: 4.5 * Math.PI }],
    },
    // Light and sight together go 2.5 through the outer medium, and 1.5 through the inner one.
    expected: [0.1 * 2.5 + 0.8 * 1.5, 0.2 * 2.5 + 0.4 * 1.5, 0.4 * 2.5].map((depth) => Math.exp(-depth)),
  },
  'a furnace with glass that overlaps foggy water': {
    scene: furnace(
      ball([-0.15, 0, 0], 0.3, glass(1.33), { interior: { scattering: 2 } }),
      ball([0.15, 0, 0], 0.25, glass(1.6)),
      ball([-0.25, 0, 0], 0.1, grey(1)),
    ),
    expected: 1,
    spp: 256,
  },
  'a furnace with two balls of dispersive glass': {
    scene: furnace(
      ball([0, 0, 0.35], 0.3, glass(1.5, { dispersion: 5 })),
      ball([0, 0, -0.3], 0.3, glass(1.5, { dispersion: 5 })),
    ),
    expected: 1,
    spp: 256,
  },
  'a floor behind a culled card, lit from the side': {
    scene: {
      camera: downwards,
      film: smallFilm,
      shapes: [floor, card({ emission: { radiance: [0, 0, 0], twoSided: true } })],
      lights: [{ type: 'directional', direction: [1, -1, 0], irradiance: 2 * Math.PI * Math.SQRT2 }],
    },
    expected: 1,
    spp: 256,
  },
  'a floor in the shadow of a culled card': {
    scene: {
      camera: downwards,
      film: smallFilm,
      shapes: [floor, card({ material: grey(1, { cullBackFaces: true }), transform: { translate: [0, 1, 0] } })],
      lights: [{ type: 'directional', direction: [0, -1, 0] }],
    },
    expected: 0,
    spp: 16,
  },
};
