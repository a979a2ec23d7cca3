// Scenes whose indirect light all goes through the chains of vertices that the perturbations follow.
import { ballMesh } from '../geometry/stage.js';
import { grey } from '../support/scenes.js';

const floor = { type: 'quad', material: grey(0.7), transform: { scale: 3 } };
const ball = (material, more = {}) => ({ type: 'sphere', center: [0, 0.55, 0], radius: 0.5, material, ...more });
const lamp = {
  type: 'quad',
  flipNormals: true,
  emission: { radiance: 20, coneAngle: 35 },
  transform: { scale: 0.8, translate: [0.2, 1.5, 0] },
};
const glass = { type: 'dielectric' };

/** A mirror whose normal map leans it by this sine. */
export const tiltedMirror = (sine) => ({
  type: 'mirror',
  normalMap: { map: [0.5 + sine / 2, 0.5, 0.5 + Math.sqrt(1 - sine * sine) / 2] },
});
export const TWO_MIRRORS = { type: 'mix', ratio: 0.45, first: tiltedMirror(0.3), second: tiltedMirror(-0.3) };

const onFloor = (shapes, more = {}) => ({
  camera: { position: [0.3, 1.3, 1.8], target: [0, 0.3, 0], fov: 40 },
  film: { width: 12, height: 12 },
  integrator: { maxDepth: 6 },
  shapes: [floor, ...shapes],
  ...more,
});

function egg(material) {
  const arrays = Object.entries(ballMesh(7, 5)).map(([name, values]) => [name, Array.from(values)]);
  const transform = { scale: [0.7, 0.45, 0.5], rotate: [20, 30, 0], translate: [0, 0.6, 0] };
  return { type: 'mesh', ...Object.fromEntries(arrays), material, transform };
}

export const CHAIN_SCENES = {
  'glass ball': onFloor([ball(glass), lamp]),
  'glass egg': onFloor([egg(glass), lamp], { softenTerminator: false }),
  'frosted ball': onFloor([ball({ ...glass, roughness: 0.1 }), lamp]),
  'glossy ball in the sun': onFloor([ball({ type: 'conductor', roughness: 0.1 })], {
    lights: [{ type: 'directional', direction: [-0.4, -1, -0.5], irradiance: 2, angle: 10 }],
  }),
  'two mirrors': onFloor([ball(TWO_MIRRORS), lamp]),
  'forward haze': onFloor([ball({ type: 'invisible' }, { interior: { scattering: 3, g: 0.85 } }), lamp]),
  'glass ball through a lens': onFloor([ball(glass), lamp], {
    camera: { position: [0.3, 1.3, 1.8], target: [0, 0.3, 0], fov: 40, apertureRadius: 0.2, focusDistance: 2 },
  }),
};
