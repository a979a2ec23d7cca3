import test from 'ava';
import { decodeScene } from 'lumenflow';
import { emissionHasChanged } from '../../dist/stages/build-bvh/lights/emission-changed.js';

const CHECKER = { type: 'checker' };
const DARK = { type: 'lambert' };
const lamp = (emission = {}, more = {}) => ({ type: 'lambert', emission, ...more });
const mix = (first, second, ratio = 0.3) => ({ type: 'mix', first, second, ratio });
const sheet = (front, back) => ({ type: 'two-faced', front, back });

const SAME = {
  'a textured lamp': lamp({ radiance: CHECKER, twoSided: true }),
  'an invisible lamp': { type: 'invisible', emission: {} },
  'an emission that is not masked': lamp({ masked: false }, { opacity: 0.5 }),
  'an opacity of 1': lamp({}, { opacity: 1 }),
  'a mask on what does not emit': mix(lamp(), { ...DARK, opacity: CHECKER }),
  'a mask on a black emission': lamp({ radiance: 0 }, { opacity: 0.5 }),
  'a coat': { type: 'coat', base: lamp() },
  'a mix of one textured lamp': mix(DARK, lamp({ radiance: CHECKER })),
  'a mix of two colours': mix(lamp({ radiance: [1, 2, 3], weight: 2 }), lamp({ scale: 7 })),
  'a textured mix of equal lamps': mix(lamp(), lamp({}, { albedo: 0.1 }), CHECKER),
  'a mix that is all its first part': mix(lamp(), lamp({ coneAngle: 10 }), 0),
  'a textured mix with an emission of its own': { ...mix(lamp(), DARK, CHECKER), emission: {} },
  'a sheet whose front emits': sheet(lamp(), DARK),
  'a sheet whose back emits as its front did': sheet(lamp({ twoSided: true }), lamp()),
};

const CHANGED = {
  'a half-clear lamp': lamp({}, { opacity: 0.5 }),
  'a clear lamp': lamp({}, { opacity: 0 }),
  'a mask above a lamp': { type: 'coat', base: lamp(), opacity: CHECKER },
  'a textured mix': mix(lamp(), DARK, CHECKER),
  'a mix of a texture and a colour': mix(lamp({ radiance: CHECKER }), lamp()),
  'a mix of cones': mix(lamp(), lamp({ coneAngle: 10 })),
  'a mix with a hidden part': mix(lamp(), lamp({ visible: false })),
  'a mix that is all its second part': mix(lamp(), lamp({ coneAngle: 10 }), 1),
  'a sheet whose back emits': sheet(DARK, lamp()),
  'a sheet whose front shone both ways': sheet(lamp({ twoSided: true }), DARK),
};

const hasChanged = async (scene) => emissionHasChanged(await decodeScene(scene));

test('only a material that version 0.2 rendered wrongly counts as changed', async (t) => {
  for (const [name, material] of Object.entries({ ...SAME, ...CHANGED }))
    t.is(await hasChanged({ shapes: [{ type: 'quad', material }] }), name in CHANGED, name);
});

test('a change counts only on a shape that is in the scene, and under no other emission', async (t) => {
  const materials = { veil: CHANGED['a half-clear lamp'], blend: CHANGED['a textured mix'] };
  const prototypes = { inner: [{ type: 'quad', material: 'veil' }], outer: [{ type: 'instance', of: 'inner' }] };
  const withShape = (shape) => hasChanged({ materials, prototypes, shapes: [shape] });
  t.false(await withShape({ type: 'quad' }));
  t.false(await withShape({ type: 'quad', material: 'blend', emission: {} }));
  t.true(await withShape({ type: 'quad', material: 'veil', emission: {} }));
  t.true(await withShape({ type: 'instance', of: 'outer' }));
});
