// What models.test.js checks: the example of each entry in the table of materials, and further cases.
//
// `albedo` bounds what a case gives back of white light from any direction in front, crossing included; by default
// [0, 1]. `reciprocal: false` marks those that are not so by their definition.
import { material } from '../../dist/domain/scene/material.js';
import { entriesOf } from '../../dist/domain/scene/table.js';
import { direction, tiltedBy } from './probe.js';

const LOSSLESS = [1, 1];
const color = [0.8, 0.5, 0.2];
const white = { type: 'lambert', albedo: 1 };
const copper = { type: 'conductor', roughness: 0.25, distribution: 'beckmann' };
const glass = { type: 'dielectric' };
const frosted = { type: 'dielectric', roughness: 0.3 };
const stretched = { roughness: 0.15, roughnessV: 0.5, tangentAngle: 0.1 };
const lambertian = { type: 'disney', diffuse: 'lambert', albedo: 1 };
const principled = { type: 'principled', baseColor: 1 };
const solid = { ...principled, transmission: 1 };
const varnish = { clearcoat: 1, clearcoatRoughness: 0.4 };
/** Lobes that rest on the albedo tables lose nothing but for the errors of interpolation. */
const TABULATED = [0.99, 1.01];
const subsurface = { distance: 0.1 };
const tilted = { reciprocal: false };

const tiltedMirror = (polar, azimuth) => ({ type: 'mirror', normalMap: tiltedBy(polar, azimuth) });

/** Tighter bounds for some of the examples. */
const ALBEDOS = {
  black: [0, 0],
  dielectric: [0.85, 1],
  ...Object.fromEntries(
    ['lambert', 'invisible', 'mirror', 'thin-glass', 'translucent', 'mix', 'two-faced'].map((type) => [type, LOSSLESS]),
  ),
};

export const EXAMPLES = Object.fromEntries(
  Object.entries(entriesOf(material)).map(([type, { example }]) => [
    type,
    { material: { type, ...example }, albedo: ALBEDOS[type] },
  ]),
);

const FURTHER = {
  gold: { material: { type: 'conductor', metal: 'Au' } },
  'GGX metal': { material: { type: 'conductor', roughness: 0.2, fresnel: 'none' }, albedo: [0.83, 1] },
  'Beckmann metal': { material: { ...copper, fresnel: 'none' }, albedo: [0.88, 1] },
  'anisotropic GGX': { material: { type: 'conductor', fresnel: 'schlick', specular: color, ...stretched } },
  'anisotropic Beckmann': { material: { ...copper, ...stretched, tangentMap: [0.9, 0.2, 1] } },
  'anisotropic Phong': { material: { type: 'conductor', distribution: 'phong', ...stretched } },
  glass: { material: glass, albedo: LOSSLESS },
  bubble: { material: { ...glass, ior: 0.75 }, albedo: LOSSLESS },
  'matched glass': { material: { ...frosted, ior: 1 }, albedo: LOSSLESS },
  'anisotropic frosted glass': { material: { ...glass, ...stretched, distribution: 'beckmann', transmittance: color } },
  'glass without refraction': { material: { ...frosted, refraction: false } },
  'diffusing glass': { material: { ...glass, subsurface }, albedo: LOSSLESS },
  'diffusing frosted glass': { material: { ...frosted, subsurface: { ...subsurface, albedo: color } } },
  pane: { material: { type: 'thin-glass' }, albedo: LOSSLESS },
  'smooth plastic': { material: { type: 'plastic', albedo: 1 }, albedo: LOSSLESS },
  'linear plastic': { material: { type: 'plastic', albedo: 1, nonlinear: false, ior: 1.9 }, albedo: LOSSLESS },
  'smooth glossy': { material: { type: 'glossy', albedo: 1, specular: 0.2 }, albedo: LOSSLESS },
  // The coupling rests on an estimate of a rough highlight's albedo.
  'coupled glossy': {
    material: { type: 'glossy', albedo: 1, fresnel: 'dielectric', roughness: 0.25 },
    albedo: [0.93, 1.03],
  },
  'classic phong': { material: { type: 'phong', albedo: 0.5, specular: 0.5, form: 'classic' }, reciprocal: false },
  // By quadrature of the published formula, its albedo at 80° is 0.777.
  'balanced ward': {
    material: { type: 'ward', albedo: 0, specular: 1, roughness: 0.15, roughnessV: 0.4 },
    albedo: [0.777, 1],
  },
  'Dür’s ward': { material: { type: 'ward', albedo: 0.2, specular: 0.2, roughness: 0.2, form: 'duer' } },
  // Burley's lobes are added to each other, and his retro-reflection and sheen add more.
  'Burley’s disney': {
    material: {
      type: 'disney',
      albedo: color,
      metallic: 0.3,
      sheen: 1,
      sheenTint: 0.5,
      specularTint: 0.5,
      anisotropy: 0.6,
      clearcoat: 2,
      clearcoatGloss: 0,
    },
    albedo: [0, 1.25],
  },
  'disney metal': { material: { type: 'disney', albedo: 1, metallic: 1, roughness: 0 }, albedo: LOSSLESS },
  'smooth disney': { material: { ...lambertian, roughness: 0, transmission: 0.5 }, albedo: LOSSLESS },
  'varnished disney glass': {
    material: { ...lambertian, roughness: 0, transmission: 1, clearcoat: 4, clearcoatGloss: 0 },
  },
  'disney sheet': { material: { ...lambertian, transmission: 1, thin: true, clearcoat: 1, clearcoatGloss: 0 } },
  'disney pane': { material: { ...lambertian, transmission: 1, thin: true, roughness: 0 }, albedo: LOSSLESS },
  'disney skin': { material: { type: 'disney', albedo: color, sheen: 0.3, subsurface } },
  'metal with multiple scattering': {
    material: { type: 'conductor', fresnel: 'none', ...stretched, roughnessV: 0.9, multipleScattering: true },
    albedo: TABULATED,
  },
  'Beckmann glass with multiple scattering': {
    material: { ...glass, roughness: 0.7, distribution: 'beckmann', multipleScattering: true },
    albedo: TABULATED,
  },
  'principled metal': { material: { ...principled, metallic: 1, roughness: 0.3 }, albedo: TABULATED },
  'principled frosted glass': { material: { ...solid, roughness: 0.8 }, albedo: TABULATED },
  'principled bubble': { material: { ...solid, roughness: 0, ior: 0.7, specular: 0.5 }, albedo: LOSSLESS },
  'principled matched glass': { material: { ...solid, ior: 1, metallic: 0.3, iridescence: 0.2 } },
  'principled sheet': {
    material: { ...solid, thin: true, transmission: 0.7, diffuseTransmission: 0.5, anisotropy: 0.6, tangentAngle: 0.1 },
    albedo: TABULATED,
  },
  'principled varnished pane': { material: { ...solid, thin: true, roughness: 0, clearcoat: 1 }, albedo: LOSSLESS },
  'principled varnished glass': { material: { ...solid, roughness: 0, ...varnish }, albedo: TABULATED },
  'principled varnished frosted glass': { material: { ...solid, roughness: 0.7, ...varnish }, albedo: TABULATED },
  'principled velvet': { material: { ...principled, sheenColor: 1, sheenRoughness: 0.5 }, albedo: TABULATED },
  'principled with every lobe': {
    material: {
      ...solid,
      ...varnish,
      baseColor: color,
      metallic: 0.2,
      specularColor: [3, 1, 0.2],
      transmission: 0.6,
      diffuseTransmission: 0.4,
      sheenColor: [0.2, 0.3, 0.6],
      sheenRoughness: 0.4,
      anisotropy: 0.5,
      iridescence: 0.8,
    },
  },
  'principled coat and base with their own normals': {
    material: {
      ...principled,
      baseColor: color,
      roughness: 0,
      clearcoat: 1,
      normalMap: tiltedBy(20, 60),
      clearcoatNormalMap: tiltedBy(10, 200),
    },
    ...tilted,
  },
  'coated metal': { material: { type: 'coat', ior: 1.7, absorption: [0.1, 0.2, 0.5], base: copper } },
  'coated mirror': { material: { type: 'coat', base: { type: 'mirror' } }, albedo: [0.7, 1] },
  'coated frosted glass': { material: { type: 'coat', ior: 1.2, base: frosted } },
  'coated glass': { material: { type: 'coat', ior: 1.2, base: glass } },
  'rough mix': { material: { type: 'mix', first: { ...copper, tint: color }, second: frosted, ratio: 0.6 } },
  'two-faced over glass': { material: { type: 'two-faced', front: frosted, back: copper } },
  'half invisible': { material: { type: 'mix', first: white, second: { type: 'invisible' } }, albedo: LOSSLESS },
  'half opaque': { material: { type: 'thin-glass', opacity: 0.5 }, albedo: LOSSLESS },
  'one-sided': { material: { ...white, twoSided: false, opacity: 0.7 }, albedo: LOSSLESS },
  'tilted mirror': { material: { type: 'mirror', normalMap: tiltedBy(60, 20) }, albedo: LOSSLESS, ...tilted },
  'tilted metal': {
    material: { ...copper, fresnel: 'none', normalMap: tiltedBy(40, 200) },
    albedo: [0.88, 1],
    ...tilted,
  },
  'tilted glass': { material: { ...glass, normalMap: tiltedBy(35, 100) }, albedo: LOSSLESS, ...tilted },
  'frosted glass on a smooth mesh': { material: frosted, place: { shadingNormal: direction(25, 170) }, ...tilted },
  'tilted plastic': { material: { type: 'plastic', roughness: 0.2, normalMap: tiltedBy(25) }, ...tilted },
  'coat over a tilted base': {
    material: { type: 'coat', base: { ...copper, normalMap: tiltedBy(20, 60) } },
    ...tilted,
  },
  'two tilted mirrors': {
    material: { type: 'mix', first: tiltedMirror(20, 0), second: tiltedMirror(30, 120) },
    albedo: LOSSLESS,
    ...tilted,
  },
  'coat over a tilted mirror': { material: { type: 'coat', base: tiltedMirror(10, 40) }, ...tilted },
  'two coats over glass and a cut-out': {
    material: {
      type: 'coat',
      ior: 1.3,
      base: { type: 'mix', first: { type: 'coat', base: glass }, second: { ...white, opacity: 0.5 } },
    },
  },
  'mix of sheets': {
    material: {
      type: 'mix',
      first: { type: 'two-faced', front: copper, back: tiltedMirror(15, 0) },
      second: { ...white, twoSided: false },
    },
    ...tilted,
  },
};

export const CASES = { ...EXAMPLES, ...FURTHER };
