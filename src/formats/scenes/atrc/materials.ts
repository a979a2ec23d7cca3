import type { MaterialInput } from '../../../domain/scene/material.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import { scaledTexture } from '../conventions.js';
import type { Section } from '../section.js';
import { type Textures, texturesOf } from './textures.js';
import type { Context } from './values.js';

const SCALAR = { scalar: true };

function normalMap(textures: Textures) {
  const map = textures.optional('normal_map');
  return map === undefined ? undefined : { map };
}

function subsurface(textures: Textures) {
  const distance = textures.optional('bssrdf_dmfp');
  const rest = { albedo: textures.optional('bssrdf_A'), ior: textures.optional('bssrdf_eta', SCALAR) };
  return distance === undefined ? undefined : { distance, ...rest };
}

/** The widths along and across the tangent, from a width and Burley's anisotropy. */
function stretch(material: Section, alpha: TextureInput, anisotropy: TextureInput) {
  if (!Array.isArray(anisotropy)) {
    material.warn('anisotropic', 'must be constant on a metal; it is taken to be 0');
    return { roughness: alpha };
  }
  const aspect = Math.sqrt(1 - 0.9 * Math.min(anisotropy[0], 1));
  if (aspect === 1) return { roughness: alpha };
  return { roughness: scaledTexture(alpha, 1 / aspect), roughnessV: scaledTexture(alpha, aspect) };
}

const MATERIALS: Readonly<Record<string, (textures: Textures, material: Section) => MaterialInput>> = {
  ideal_black: () => ({ type: 'black' }),
  invisible_surface: () => ({ type: 'invisible' }),
  ideal_diffuse: (textures) => ({
    type: 'lambert',
    albedo: textures.required('albedo'),
    normalMap: normalMap(textures),
  }),
  phong: (textures) => ({
    type: 'phong',
    albedo: textures.required('d'),
    specular: textures.required('s'),
    exponent: textures.required('ns', SCALAR),
    limited: true,
    normalMap: normalMap(textures),
  }),
  mirror: (textures) => ({
    type: 'conductor',
    specular: textures.required('color_map'),
    eta: textures.required('eta'),
    k: textures.required('k'),
  }),
  metal: (textures, material) => ({
    type: 'conductor',
    specular: textures.required('color'),
    eta: textures.required('eta'),
    k: textures.required('k'),
    ...stretch(
      material,
      textures.required('roughness', { ...SCALAR, power: 2 }),
      textures.required('anisotropic', SCALAR),
    ),
    normalMap: normalMap(textures),
  }),
  glass(textures) {
    const both = textures.optional('color_map');
    const side = (key: string) => (both === undefined ? textures.required(key) : (textures.optional(key) ?? both));
    return {
      type: 'dielectric',
      specular: side('color_reflection_map'),
      transmittance: side('color_refraction_map'),
      ior: textures.required('ior', SCALAR),
      subsurface: subsurface(textures),
    };
  },
  disney: (textures) => ({
    type: 'disney',
    albedo: textures.required('base_color'),
    metallic: textures.required('metallic', SCALAR),
    roughness: textures.required('roughness', SCALAR),
    specular: textures.optional('specular_scale'),
    specularTint: textures.optional('specular_tint', SCALAR),
    anisotropy: textures.optional('anisotropic', SCALAR),
    sheen: textures.optional('sheen', SCALAR),
    sheenTint: textures.optional('sheen_tint', SCALAR),
    clearcoat: textures.optional('clearcoat', SCALAR),
    clearcoatGloss: textures.optional('clearcoat_gloss', SCALAR),
    transmission: textures.optional('transmission', SCALAR),
    transmissionRoughness: textures.optional('transmission_roughness', SCALAR),
    ior: textures.optional('ior', SCALAR),
    normalMap: normalMap(textures),
    subsurface: subsurface(textures),
  }),
  dream_works_fabric(textures, material) {
    material.warn('type', 'dream_works_fabric is not supported; a Disney material with full sheen stands in');
    return {
      type: 'disney',
      albedo: textures.required('color'),
      roughness: textures.required('roughness', SCALAR),
      specular: 0,
      sheen: 1,
      sheenTint: 1,
      normalMap: normalMap(textures),
    };
  },
  paper(textures, material) {
    material.warn('type', 'paper is not supported; a translucent sheet of its colour stands in');
    material.ignore('gf', 'gb', 'wf', 'wb', 'd', 'sigma_s', 'sigma_a');
    material.ignore('front_eta', 'back_eta', 'front_roughness', 'back_roughness');
    const tint = textures.required('color');
    return { type: 'translucent', albedo: 0.7, transmittance: 0.3, tint, normalMap: normalMap(textures) };
  },
};

export function readMaterial(material: Section, context: Context): MaterialInput {
  return material.choose('type', MATERIALS)?.(texturesOf(material, context), material) ?? { type: 'black' };
}
