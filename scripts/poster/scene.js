// The README's picture.
import { arc, bevelledPrism, brilliant, iceCube, lathe, sheet } from './meshes.js';

const principled = (options) => ({ type: 'principled', ...options });
const glass = (ior, options) => principled({ baseColor: 1, roughness: 0, transmission: 1, ior, ...options });
const at = (x, z, y = 0, more = {}) => ({ ...more, translate: [x, y, z] });
const ball = (x, z, radius, material, y = radius) => ({ type: 'sphere', center: [x, y, z], radius, material });

const MATERIALS = {
  table: principled({ baseColor: [0.045, 0.05, 0.06], roughness: 0.28 }),
  crystal: glass(1.52),
  whisky: glass(1.36, { attenuationColor: [0.9, 0.38, 0.05], attenuationDistance: 0.7 }),
  ice: glass(1.31),
  diamond: glass(2.42, { dispersion: 0.36 }),
  flint: glass(1.72, { dispersion: 2.5 }),
  velvet: principled({
    baseColor: [0.004, 0.028, 0.05],
    roughness: 1,
    specular: 0,
    sheenColor: [0.1, 0.55, 0.7],
    sheenRoughness: 0.4,
  }),
  brass: principled({
    baseColor: [0.95, 0.72, 0.36],
    metallic: 1,
    roughness: 0.16,
    anisotropy: 0.55,
    tangentAngle: 0.25,
  }),
  paint: principled({ baseColor: [0.6, 0.015, 0.02], metallic: 0.85, roughness: 0.42, clearcoat: 1 }),
  pearl: principled({
    baseColor: 0.55,
    metallic: 1,
    roughness: 0.12,
    iridescence: 1,
    iridescenceIor: 1.8,
    iridescenceThickness: 370,
  }),
};

/** The whisky reaches into the wall, and the ice into both. Priorities say which fills each overlap. */
function drink(x, z) {
  const wall = [
    [0, 0],
    ...arc([0.37, 0.03], 0.03, -90, -2),
    ...arc([0.428, 0.96], 0.016, -2, 178),
    ...arc([0.3, 0.24], 0.08, -2, -90),
    [0, 0.16],
  ];
  const liquid = [[0, 0.15], [0.385, 0.15], [0.405, 0.585], ...arc([0.366, 0.588], 0.028, 0, -90, 5), [0, 0.56]];
  const cube = (offset, rotate) =>
    iceCube({
      material: 'ice',
      priority: 1,
      transform: { scale: 0.16, rotate, translate: [x + offset[0], offset[1], z + offset[2]] },
    });
  return [
    lathe(wall, { material: 'crystal', priority: 2, transform: at(x, z, 0.001) }),
    lathe(liquid, { material: 'whisky', transform: at(x, z) }),
    cube([-0.11, 0.37, 0.02], [12, 25, 18]),
    cube([0.11, 0.66, -0.02], [28, -15, 35]),
  ];
}

const curtain = sheet(
  600,
  60,
  (u, v) => {
    const x = 16 * u - 8;
    const sway = x + 0.12 * Math.sin(2.2 * v + 1.3 * x);
    const folds = 0.13 * Math.sin(7.3 * sway + 1.7 * Math.sin(2.1 * sway)) + 0.05 * Math.sin(15.1 * sway + 2);
    return [x, 4 * v - 0.01, folds * (1.2 - 0.6 * v) - 2.6];
  },
  { material: 'velvet', creaseAngle: 180 },
);

const bowl = [
  [0, 0],
  [0.2, 0],
  ...arc([0, 0.56], 0.585, -68, -24, 24),
  ...arc([0.525, 0.326], 0.01, -24, 156),
  ...arc([0, 0.56], 0.565, -24, -90, 24),
];

const prism = bevelledPrism(0.2, 0.46, {
  material: 'flint',
  transform: at(-1.2, 0.75, 0.001, { rotate: [0, 197.3, 0] }),
});

/** It meets the prism at the angle of least deviation, and falls on the table in front of the glass. */
const beam = {
  type: 'spot',
  position: [-3.3, 0.68, 2.85],
  direction: [2.04, -0.47, -2.15],
  angle: 1.2,
  innerAngle: 0.6,
  intensity: 9000,
  weight: 10,
};

/** A lamp behind the glass, which the camera sees only through it. */
const glow = {
  type: 'disk',
  material: { type: 'invisible' },
  emission: { radiance: [1.25, 1, 0.7], visible: false },
  transform: { scale: [0.42, 1, 0.2], rotate: [90, 0, 0], translate: [-0.06, 0.2, -1.1] },
};

/** An upright lamp at `position` that faces the middle of the table. */
function softbox([x, y, z], [width, height], radiance) {
  const degrees = (a, b) => (Math.atan2(a, b) * 180) / Math.PI;
  const rotate = [-90 - degrees(y, Math.hypot(x, z)), degrees(x, z), 0];
  const transform = { scale: [width, 1, height], rotate, translate: [x, y, z] };
  return { type: 'quad', material: { type: 'black' }, emission: { radiance }, transform };
}

export const POSTER = {
  camera: { position: [0, 1.25, 5.2], target: [0, 0.33, 0], fov: 40, apertureRadius: 0.035, focusDistance: 5.1 },
  film: { width: 1600, height: 800 },
  integrator: { type: 'bdpt', maxDepth: 24 },
  materials: MATERIALS,
  shapes: [
    { type: 'quad', material: 'table', transform: { scale: 20 } },
    curtain,
    ...drink(-0.05, 0),
    lathe(bowl, { material: 'brass', transform: at(1.15, -0.75, 0.001) }),
    ball(1.12, -0.75, 0.3, 'pearl', 0.33),
    ball(-1.15, -1.25, 0.4, 'paint'),
    brilliant({ material: 'diamond', transform: { scale: 0.26, rotate: [41, -50, 0], translate: [1.1, 0.171, 0.6] } }),
    prism,
    glow,
    softbox([-3.2, 2.6, 1.2], [1.6, 2.6], [9, 8.3, 7.4]),
    softbox([3.2, 1.6, -1.4], [0.6, 2.6], [12, 13, 15]),
    softbox([-4, 0.5, -1.2], [1.2, 0.9], [5, 6, 7]),
    softbox([0, 3.8, -0.8], [3, 1], [3, 3, 3]),
  ],
  lights: [
    {
      type: 'spot',
      position: [-1.9, 2.4, -2.1],
      direction: [2.1, -2.1, 2.3],
      angle: 24,
      innerAngle: 10,
      intensity: [75, 66, 54],
    },
    beam,
    { type: 'studio', scale: 0.22, visible: false },
  ],
};
