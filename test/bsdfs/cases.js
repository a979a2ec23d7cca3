// Every type of material needs a case here, which enrols it in the tests of models.test.js.
//
// `albedo` bounds what a case gives back of white light from any direction in front, crossing included; by default
// [0, 1]. `reciprocal: false` marks those that are not so by their definition.
import { direction, tiltedBy } from './probe.js';

const LOSSLESS = [1, 1];
const color = [0.8, 0.5, 0.2];
const white = { type: 'lambert', albedo: 1 };
const copper = { type: 'conductor', roughness: 0.25, distribution: 'beckmann' };
const glass = { type: 'dielectric' };
const frosted = { type: 'dielectric', roughness: 0.3 };
const stretched = { roughness: 0.15, roughnessV: 0.5, tangentAngle: 0.1 };
const lambertian = { type: 'disney', diffuse: 'lambert', albedo: 1 };
const subsurface = { distance: 0.1 };
const tilted = { reciprocal: false };

export const CASES = {
  lambert: { material: white, albedo: LOSSLESS },
  'oren-nayar': { material: { type: 'oren-nayar', albedo: color, sigma: 0.6 } },
  black: { material: { type: 'black' }, albedo: [0, 0] },
  invisible: { material: { type: 'invisible' }, albedo: LOSSLESS },
  mirror: { material: { type: 'mirror' }, albedo: LOSSLESS },
  gold: { material: { type: 'conductor', metal: 'Au' } },
  'GGX metal': { material: { type: 'conductor', roughness: 0.2, fresnel: 'none' }, albedo: [0.83, 1] },
  'Beckmann metal': { material: { ...copper, fresnel: 'none' }, albedo: [0.88, 1] },
  'Phong metal': { material: { type: 'conductor', roughness: 0.4, distribution: 'phong' } },
  'anisotropic GGX': { material: { type: 'conductor', fresnel: 'schlick', specular: color, ...stretched } },
  'anisotropic Beckmann': { material: { ...copper, ...stretched, tangentMap: [0.9, 0.2, 1] } },
  'anisotropic Phong': { material: { type: 'conductor', distribution: 'phong', ...stretched } },
  glass: { material: glass, albedo: LOSSLESS },
  bubble: { material: { ...glass, ior: 0.75 }, albedo: LOSSLESS },
  'matched glass': { material: { ...frosted, ior: 1 }, albedo: LOSSLESS },
  'frosted glass': { material: frosted, albedo: [0.85, 1] },
  'anisotropic frosted glass': { material: { ...glass, ...stretched, distribution: 'beckmann', transmittance: color } },
  'glass without refraction': { material: { ...frosted, refraction: false } },
  'diffusing glass': { material: { ...glass, subsurface }, albedo: LOSSLESS },
  'diffusing frosted glass': { material: { ...frosted, subsurface: { ...subsurface, albedo: color } } },
  pane: { material: { type: 'thin-glass' }, albedo: LOSSLESS },
  'soap film': { material: { type: 'thin-glass', interference: true, thickness: 0.7 }, albedo: LOSSLESS },
  plastic: { material: { type: 'plastic', albedo: 1 }, albedo: LOSSLESS },
  'linear plastic': { material: { type: 'plastic', albedo: 1, nonlinear: false, ior: 1.9 }, albedo: LOSSLESS },
  'rough plastic': { material: { type: 'plastic', albedo: color, roughness: 0.2, absorption: [0.1, 0.2, 0.5] } },
  'smooth glossy': { material: { type: 'glossy', albedo: 1, specular: 0.2 }, albedo: LOSSLESS },
  // The coupling rests on an estimate of a rough highlight's albedo.
  glossy: { material: { type: 'glossy', albedo: 1, fresnel: 'dielectric', roughness: 0.25 }, albedo: [0.93, 1.03] },
  'added glossy': {
    material: { type: 'glossy', albedo: 0.5, specular: 0.5, fresnel: 'none', coupled: false, roughness: 0.3 },
  },
  'cook-torrance': { material: { type: 'cook-torrance', albedo: 0.4, roughness: 0.3 } },
  phong: { material: { type: 'phong', albedo: 1, specular: 1, exponent: 20, limited: true } },
  'classic phong': { material: { type: 'phong', albedo: 0.5, specular: 0.5, form: 'classic' }, reciprocal: false },
  ward: { material: { type: 'ward', albedo: 0, specular: 1, roughness: 0.15, roughnessV: 0.4 }, albedo: [0.8, 1] },
  'original ward': { material: { type: 'ward', albedo: 0.3, specular: 0.5, roughness: 0.3, form: 'original' } },
  'Dür’s ward': { material: { type: 'ward', albedo: 0.2, specular: 0.2, roughness: 0.2, form: 'duer' } },
  'blinn-phong': { material: { type: 'blinn-phong', specular: 0.6, exponent: 50, dissolve: 0.7, ior: 1.3 } },
  translucent: { material: { type: 'translucent', albedo: color, transmittance: [0.2, 0.5, 0.8] }, albedo: LOSSLESS },
  // Burley's lobes are added to each other, and his retro-reflection and sheen add more.
  disney: {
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
  'disney glass': { material: { ...lambertian, albedo: color, transmission: 0.8, transmissionRoughness: 0.6 } },
  'disney sheet': { material: { ...lambertian, transmission: 1, thin: true, clearcoat: 1, clearcoatGloss: 0 } },
  'disney pane': { material: { ...lambertian, transmission: 1, thin: true, roughness: 0 }, albedo: LOSSLESS },
  'disney skin': { material: { type: 'disney', albedo: color, sheen: 0.3, subsurface } },
  'coated metal': { material: { type: 'coat', ior: 1.7, absorption: [0.1, 0.2, 0.5], base: copper } },
  'coated mirror': { material: { type: 'coat', base: { type: 'mirror' } }, albedo: [0.7, 1] },
  'roughly coated plastic': { material: { type: 'coat', roughness: 0.2, base: { type: 'plastic', albedo: color } } },
  'coated frosted glass': { material: { type: 'coat', ior: 1.2, base: frosted } },
  'coated glass': { material: { type: 'coat', ior: 1.2, base: glass } },
  mix: {
    material: { type: 'mix', first: { type: 'plastic', albedo: 1 }, second: glass, ratio: 0.3 },
    albedo: LOSSLESS,
  },
  'rough mix': { material: { type: 'mix', first: { ...copper, tint: color }, second: frosted, ratio: 0.6 } },
  'two-faced': { material: { type: 'two-faced', front: white, back: { type: 'mirror' } }, albedo: LOSSLESS },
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
};
