// Small scenes that each add one feature to a ball in a corner, for comparing integrators with one another.
import { grey } from '../support/scenes.js';

const floor = { type: 'quad', material: grey(0.7), transform: { scale: 3 } };
const wall = {
  type: 'quad',
  material: grey([0.7, 0.5, 0.3]),
  corners: [
    [-1.5, 0, -1],
    [1.5, 0, -1],
    [1.5, 2, -1],
    [-1.5, 2, -1],
  ],
};
const ball = (material, more = {}) => ({ type: 'sphere', center: [0, 0.52, 0], radius: 0.5, material, ...more });
const level = (height, side, more) => ({
  type: 'quad',
  transform: { scale: side, translate: [0, height, 0.2] },
  ...more,
});
const lamp = (emission = {}, more = {}) =>
  level(1.6, 1, { flipNormals: true, material: { type: 'black' }, emission: { radiance: 5, ...emission }, ...more });
const pose = { position: [0.3, 1.2, 3], target: [0, 0.1, 0] };
const checker = { type: 'checker', count: [3, 3] };
const fog = { scattering: [0.3, 0.5, 0.8], absorption: [0.2, 0.1, 0.05], g: 0.5 };
const fogBank = (interior) => ({
  type: 'cube',
  material: { type: 'invisible' },
  interior,
  transform: { scale: [2, 1.2, 1.6], translate: [0, 0.61, 0] },
});
const dome = { type: 'sphere', radius: 4, material: grey(0.3) };
const sun = { type: 'directional', direction: [-0.4, -1, -0.5], irradiance: 2 };
const point = { type: 'point', position: [0.8, 1.6, 0.8], intensity: 3 };

/** An octahedron with the normals of a ball. */
function roughBall(material) {
  const normals = [1, 0, 0, 0, 0, -1, -1, 0, 0, 0, 0, 1, 0, 1, 0, 0, -1, 0];
  const indices = [0, 1, 2, 3].flatMap((at) => [at, (at + 1) % 4, 4, (at + 1) % 4, at, 5]);
  return {
    type: 'mesh',
    positions: normals,
    normals,
    indices,
    material,
    transform: { scale: 0.7, translate: [0, 0.72, 0] },
  };
}

const corner = (shapes, more = {}) => ({
  camera: { ...pose, fov: 45 },
  film: { width: 12, height: 12 },
  shapes: [floor, wall, ...shapes],
  ...more,
});
const lit = (shapes, more) => corner([lamp(), ...shapes], more);
const plain = ball(grey(0.6));
const glass = ball({ type: 'dielectric' });

export const STILL_LIFES = {
  'area light': lit([plain]),
  'two skies': corner([glass], { lights: [{ type: 'gradient' }, { ...sun, angle: 25 }] }),
  'mapped sky': corner([plain], { lights: [{ type: 'environment', radiance: checker }] }),
  'hidden lights': corner([ball(grey(0.6), { emission: { visible: false } })], {
    lights: [{ type: 'environment', radiance: 0.3, visible: false }],
    background: 0.1,
  }),
  'many lights': lit([plain, ball(grey(0.5), { center: [-0.9, 0.3, 0.3], radius: 0.25, emission: { radiance: 2 } })], {
    lights: [sun, point, { type: 'spot', position: [-1, 2, 1], direction: [1, -2, -1], intensity: 5, innerAngle: 10 }],
  }),
  'two-sided, narrow and patterned lamps': corner([
    level(0.7, 0.8, { material: grey(0.5), emission: { radiance: checker, scale: 6, twoSided: true } }),
    lamp({ coneAngle: 50 }),
  ]),
  'thin lens': lit([plain], { camera: { ...pose, fov: 45, apertureRadius: 0.3, focusDistance: 2, catEye: 0.5 } }),
  orthographic: lit([plain], { camera: { ...pose, type: 'orthographic', width: 2.2 } }),
  panorama: lit([plain], {
    camera: { type: 'equirectangular', position: [0.7, 0.8, 0.6] },
    lights: [{ type: 'environment', radiance: 0.2 }],
  }),
  alpha: corner([
    ball(grey(0.6, { opacity: 0.5 })),
    level(1.2, 2, { material: { type: 'thin-glass', transmittance: [0.9, 0.6, 0.4] } }),
    lamp({}, { material: grey(0.5, { opacity: 0.4 }) }),
  ]),
  'counted crossings': lit(
    [ball(grey(0.6, { opacity: 0.5 })), level(1.2, 2, { material: grey(0.6, { opacity: 0.3 }) })],
    {
      integrator: { countCrossings: true, minDepth: 3, maxDepth: 4 },
    },
  ),
  'glass and metal': lit([
    glass,
    ball({ type: 'conductor', roughness: 0.2 }, { center: [-0.9, 0.3, 0.3], radius: 0.3 }),
  ]),
  'glass across the plane of the lamp': lit([
    ball({ type: 'dielectric' }, { center: [1, 1.5, 0.2], radius: 0.3 }),
    ball({ type: 'dielectric' }, { center: [-0.5, 0.25, 0.5], radius: 0.2 }),
  ]),
  'rough glass': lit([ball({ type: 'dielectric', roughness: 0.3 })]),
  layers: lit([
    ball({ type: 'plastic' }),
    level(0.01, 2, { material: { type: 'mix', first: { type: 'mirror' }, second: { type: 'disney', clearcoat: 1 } } }),
    level(1.2, 0.7, { material: { type: 'translucent' } }),
  ]),
  'smooth normals': lit([roughBall(grey(0.7))], { softenTerminator: false }),
  'smooth glass': lit([roughBall({ type: 'dielectric' })], { softenTerminator: false }),
  'fog bank': lit([fogBank(fog), plain], { lights: [sun] }),
  'few scatterings': lit([fogBank({ scattering: 3, maxScatterings: 2 })]),
  'fog around the camera': lit([plain, dome], {
    camera: { ...pose, fov: 45, medium: fog },
    lights: [point],
  }),
  'milky glass': lit([
    ball({ type: 'dielectric', ior: 1.3 }, { interior: { scattering: 4, absorption: [0, 0.3, 1] } }),
  ]),
};

/** Their lights do not say which medium they stand in, so only the camera's walk knows. */
export const MISPLACED_LIGHTS = {
  'lamp in a fog bank': corner([
    fogBank({ scattering: 1, absorption: 1 }),
    level(1.1, 1, { flipNormals: true, emission: { radiance: 5 } }),
  ]),
  'sun over haze': corner([plain], {
    camera: { ...pose, fov: 45, medium: { type: 'exponential', scattering: 0.3 } },
    lights: [sun],
  }),
  'glass that forgets the fog': lit([ball({ type: 'dielectric' }, { interior: { absorption: 0.5 } }), dome], {
    camera: { ...pose, fov: 45, medium: fog },
  }),
};
