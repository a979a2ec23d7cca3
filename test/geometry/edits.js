import { decodeScene } from 'lumenflow';
import { ballMesh } from './stage.js';

export const ball = Object.fromEntries(Object.entries(ballMesh(8, 4)).map(([name, values]) => [name, [...values]]));
const uvs = ball.positions.filter((_, index) => index % 3 < 2);
export const copy = (of, translate) => ({ type: 'instance', of, transform: { scale: 0.4, translate } });
export const SCENE = {
  camera: { position: [0, 2, 4], target: [0, 0.4, 0] },
  film: { width: 12, height: 8 },
  integrator: { type: 'bdpt', maxDepth: 4 },
  media: { ink: { type: 'homogeneous', absorption: 1 } },
  materials: {
    paint: { type: 'lambert', albedo: 0.5 },
    clay: { type: 'lambert', albedo: 0.7 },
    blend: { type: 'mix', first: 'clay', second: { type: 'conductor', roughness: 0.3 }, ratio: 0.5 },
  },
  prototypes: {
    ball: [{ type: 'mesh', ...ball, uvs, material: 'paint' }],
    white: [{ type: 'cube', material: 'clay' }],
    red: [{ type: 'cube', material: { type: 'lambert', albedo: [1, 0, 0] } }],
  },
  shapes: [
    { type: 'quad', material: 'blend', transform: { scale: 5 } },
    { type: 'mesh', ...ball, uvs, material: 'paint', transform: { scale: 0.5, translate: [-1, 0.5, 0] } },
    { type: 'sphere', center: [1, 0.5, 0], radius: 0.5, material: 'paint', interior: 'ink' },
    copy('ball', [0, 0.5, 1]),
    // These two coincide, so which of them is seen shows any dependence on where their records lie.
    copy('white', [0, 1, 0]),
    copy('red', [0, 1, 0]),
  ],
  lights: [0, 1, 2].map((x) => ({ type: 'point', position: [x - 1, 3, 1], intensity: 3 })),
};

export const material = (name, value) => ({ materials: { ...SCENE.materials, [name]: value } });
export const checker = { type: 'checker', count: [6, 6] };

export const edited = (edit) => decodeScene({ ...SCENE, ...edit });
