// A floor under glass. The camera looks down from below the glass, so `light` can render all that it sees.
import { grey } from '../support/scenes.js';

export const GLASS = { type: 'dielectric' };

/** The camera sees a square of about this `width`. */
export const underGlass = (shapes, lights, { width = 1.6, floor = 4, albedo = 0.5, ...more } = {}) => ({
  camera: { position: [0, 0.4, 0], target: [0, 0, 0], up: [0, 0, -1], fov: (Math.atan(width / 0.8) * 360) / Math.PI },
  film: { width: 8, height: 8, filter: { type: 'box' } },
  shapes: [{ type: 'quad', material: grey(albedo), transform: { scale: floor } }, ...shapes],
  lights,
  ...more,
});

/** From y = 0.5 up to 1. */
export const slab = (material = GLASS, more = {}) => ({
  type: 'cube',
  material,
  transform: { matrix: [40, 0, 0, 0, 0, 0.5, 0, 0.75, 0, 0, 40, 0, 0, 0, 0, 1] },
  ...more,
});

const ball = (material = GLASS, more = {}) => ({ type: 'sphere', center: [0, 1, 0], radius: 0.4, material, ...more });
const lamp = (radius) => [{ type: 'point', position: [0.5, 3, 0], intensity: 10, radius }];
const sun = (angle) => [{ type: 'directional', direction: [0.2, -1, 0.1], angle }];

/** Water at y = 1, with waves that focus above the floor. */
function ripples() {
  const side = 41;
  const points = Array.from({ length: side ** 2 }, (_, at) => [(at % side) / 10 - 2, Math.floor(at / side) / 10 - 2]);
  const corners = points.flatMap(([x, z], at) => (x < 1.95 && z < 1.95 ? at : []));
  return {
    type: 'mesh',
    material: GLASS,
    positions: points.flatMap(([x, z]) => [x, 1 + 0.06 * (Math.sin(7 * x) + Math.sin(6 * z)), z]),
    normals: points.flatMap(([x, z]) => [-0.42 * Math.cos(7 * x), 1, -0.36 * Math.cos(6 * z)]),
    indices: corners.flatMap((at) => [at, at + side, at + 1, at + 1, at + side, at + side + 1]),
  };
}

const tinted = { type: 'principled', metallic: 0, roughness: 0, transmission: 1, attenuationColor: [0.9, 0.6, 0.4] };
const FOG = { type: 'homogeneous', scattering: 0.2, absorption: 0.1 };
const bulb = [0.2, 0.19].map((radius, inner) => ball(GLASS, { radius, flipNormals: inner === 1 }));

/** Each is a function of the size of its light. A point or a sun of size 0 is one that bounces cannot find. */
export const CAUSTICS = {
  'a ball': (size) => underGlass([ball()], lamp(size)),
  'a ball under the sun': (size) => underGlass([ball()], sun(30 * size)),
  'a ball under a panel': (size) => {
    const transform = { scale: 2 * size, rotate: [180, 0, 0], translate: [0.5, 3, 0] };
    return underGlass([ball(), { type: 'quad', material: grey(0), emission: { radiance: 10 }, transform }], []);
  },
  'a lamp in a bulb': (size) =>
    underGlass(bulb, [{ type: 'point', position: [0.03, 1.02, 0], intensity: 1, radius: size / 2 }]),
  'rippling water': (size) => underGlass([ripples()], lamp(size)),
  'a stretched instance': (size) =>
    underGlass(
      [{ type: 'instance', of: 'egg', transform: { scale: [1.5, 0.9, 0.8], rotate: [0, 30, 0] } }],
      lamp(size),
      {
        prototypes: { egg: [ball()] },
      },
    ),
  'nested, absorbing and dispersive glass': (size) =>
    underGlass(
      [ball({ ...tinted, attenuationDistance: 1, dispersion: 1 }), ball({ ...tinted, ior: 1.2 }, { radius: 0.2 })],
      lamp(size),
    ),
  'glass that is half transparent': (size) => underGlass([ball({ ...GLASS, opacity: 0.5 })], lamp(size)),
  'a ball in fog': (size) => {
    const scene = underGlass([ball(GLASS, { exterior: FOG })], [{ ...lamp(size)[0], medium: FOG }]);
    return { ...scene, camera: { ...scene.camera, medium: FOG }, integrator: { maxDepth: 4 } };
  },
  'a moving ball': (size) => {
    const motion = [{ time: 1, transform: { translate: [0.3, 0, 0] } }];
    const scene = underGlass([ball(GLASS, { motion })], lamp(size));
    return { ...scene, film: { ...scene.film, shutter: 1 } };
  },
};
