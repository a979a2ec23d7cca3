// Emitting materials whose light is known in closed form, and the two scenes that measure it.
import test from 'ava';
import { meanColor } from '../support/frames.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { QUICK_START } from '../transport/integrators.js';

const BLACK = { type: 'black' };
const lamp = (emission, more) => ({ ...BLACK, emission, ...more });
const mix = (first, second, ratio, more) => ({ type: 'mix', first, second, ratio, ...more });
const sheet = (front, back, more) => ({ type: 'two-faced', front, back, ...more });

/** Each is 1 on one half of the square, and they overlap on a quarter. */
const ALONG_U = { type: 'checker', count: [2, 1] };
const ALONG_V = { type: 'checker', count: [1, 2] };
const SMALL_DISK = { type: 'disk', uv: { scale: [4, 4], offset: [-2, -1] } };

/** The camera looks at the front from this angle to the normal. */
const VIEW_DEGREES = 75;
const VIEW = (VIEW_DEGREES * Math.PI) / 180;
const schlick = (cosine) => 0.04 + 0.96 * (1 - cosine) ** 5;
/** The mean of `schlick` over the hemisphere, weighted by the cosine. */
const MEAN_SCHLICK = 0.04 + 0.96 / 21;
/** It reflects nothing but off its coat, and no light comes back to it. */
const coated = (more) => ({ type: 'principled', baseColor: 0, specular: 0, emission: {}, ...more });

/**
 * The shape's fields, and its means over the square: the radiance that is `seen` from the view, and the exitance over π of
 * the `front` and of the `back`.
 */
export const EMITTERS = {
  'a half-clear lamp': { material: lamp({ radiance: 2 }, { opacity: 0.25 }), seen: 0.5, front: 0.5 },
  'a shape’s emission on a small cut-out': {
    material: { ...BLACK, opacity: SMALL_DISK },
    emission: { radiance: 64 },
    seen: Math.PI,
    front: Math.PI,
  },
  'an emission that is not masked': { material: lamp({ masked: false }, { opacity: ALONG_U }), seen: 1, front: 1 },
  'an invisible lamp': { material: { type: 'invisible', emission: {} }, seen: 1, front: 1 },
  'a textured mix of textures': {
    material: mix(lamp({ radiance: ALONG_V }), lamp({ radiance: ALONG_U, scale: 3 }), ALONG_U),
    seen: 0.25 + 1.5,
    front: 0.25 + 1.5,
  },
  'a mix of a cone and a hidden part': {
    material: mix(
      mix(lamp({ radiance: 16, coneAngle: 30 }), lamp({ radiance: 4 }), 0.5),
      lamp({ radiance: 4, visible: false }),
      0.5,
    ),
    seen: 1,
    front: 1 + 1 + 2,
  },
  'a sheet whose faces differ': {
    material: sheet(lamp({ twoSided: true }), mix(BLACK, lamp({ radiance: 8 }), ALONG_V), { opacity: 0.5 }),
    seen: 0.5,
    front: 0.5,
    back: 2,
  },
  'a sheet whose back alone emits': { material: sheet(BLACK, sheet(lamp({}), lamp({ radiance: 9 }))), back: 1 },
  'watts under masks and a coat': {
    material: mix(
      BLACK,
      { type: 'coat', base: lamp({ radiance: 32 * Math.PI, asPower: true }, { opacity: ALONG_U }), specular: 0 },
      0.5,
      { opacity: ALONG_V },
    ),
    seen: 1,
    front: 1,
  },
  'a textured clear coat': {
    material: coated({ clearcoat: ALONG_U }),
    seen: 1 - schlick(Math.cos(VIEW)) / 2,
    front: 1 - MEAN_SCHLICK / 2,
  },
  'a clear coat whose normal faces the camera': {
    material: coated({
      clearcoat: 1,
      clearcoatNormalMap: { map: [0.5 + Math.sin(VIEW) / 2, 0.5 + Math.cos(VIEW) / 2, 0.5], space: 'world' },
    }),
    seen: 0.96,
  },
  'a hidden part in a textured mix on triangles': {
    type: 'mesh',
    positions: [-0.5, 0, 0.5, 0.5, 0, 0.5, 0.5, 0, -0.5, -0.5, 0, -0.5],
    uvs: [0, 0, 1, 0, 1, 1, 0, 1],
    indices: [0, 1, 3, 1, 2, 3],
    material: mix(lamp({ radiance: ALONG_V, scale: 2 }), lamp({ radiance: 6, visible: false }), ALONG_U),
    seen: 0.5,
    front: 0.5 + 3,
  },
  'an unlit cut-out': {
    material: { type: 'principled', unlit: true, baseColor: ALONG_U, opacity: ALONG_V, emission: { radiance: 9 } },
    seen: 0.25,
    front: 0.25,
    back: 0.25,
  },
};

/** Those whose radiance at one point depends on the direction, or on who looks. */
export const LAYERED = [
  'a mix of a cone and a hidden part',
  'a textured clear coat',
  'a hidden part in a textured mix on triangles',
];

const FILM = { width: 8, height: 8, filter: { type: 'box' } };
const square = ({ seen, front, back, ...fields }, transform) => ({
  type: 'quad',
  ...fields,
  transform: { scale: 2, ...transform },
});

/** The square fills the picture exactly. */
const seenAslant = (emitter) => ({
  camera: {
    type: 'orthographic',
    position: [4 * Math.sin(VIEW), 4 * Math.cos(VIEW), 0],
    target: [0, 0, 0],
    width: 2,
    height: 2 * Math.cos(VIEW),
  },
  film: FILM,
  shapes: [square(emitter)],
});

const SCREEN = 4;
/** The relative bias from light that misses the screen, and from the blur of photons. */
const BIAS = 0.005;

/** One side of the square faces a screen that passes all light on diffusely. The camera sees the other side of that. */
const behindScreen = (emitter, side) => ({
  camera: { type: 'orthographic', position: [0, -1, 0], target: [0, 0, 0], up: [0, 0, 1], width: SCREEN },
  film: FILM,
  shapes: [
    square(emitter, { rotate: [side === 'front' ? 180 : 0, 0, 0], translate: [0, 0.08, 0] }),
    { type: 'quad', material: { type: 'translucent', albedo: 0, transmittance: 1 }, transform: { scale: SCREEN } },
  ],
});

/** Declares a test of each emitter under an integrator. */
export function testEmitters(options, { spp, resolution, names = Object.keys(EMITTERS) }) {
  const integrator = { ...options, ...QUICK_START[options.type] };
  const statistic = (frame) => meanColor(frame)[0];
  const measure = (scene, bias) => overSeeds({ ...scene, integrator }, { spp, seeds: 16, statistic, bias });
  for (const name of names) {
    const emitter = EMITTERS[name];
    test.serial(`${JSON.stringify(options)} finds the light of ${name}`, async (t) => {
      agrees(t, await measure(seenAslant(emitter), 0), emitter.seen ?? 0, resolution, 'the view');
      for (const side of ['front', 'back'].filter((each) => each in emitter))
        agrees(
          t,
          await measure(behindScreen(emitter, side), BIAS),
          (emitter[side] * 4) / SCREEN ** 2,
          resolution,
          side,
        );
    });
  }
}
