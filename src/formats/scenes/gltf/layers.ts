import type { Material } from '@gltf-transform/core';
import type { Anisotropy, Clearcoat, Sheen, Specular, Transmission, Volume } from '@gltf-transform/extensions';
import { clamp } from '../../../domain/clamp.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import type { MediumInput } from '../../../domain/scene/medium.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import type { GltfAsset } from './asset.js';
import { slotOf } from './slots.js';
import type { MaterialTextures } from './textures.js';

// Each function turns one extension of the metallic-roughness material into fields of the principled one.

type Fields = Partial<Omit<Extract<MaterialInput, { type: 'disney' }>, 'type'>>;

export interface MaterialSource {
  readonly material: Material;
  readonly textures: MaterialTextures;
  readonly warn: GltfAsset['warn'];
}

export function specularFields({ material, textures, warn }: MaterialSource): Fields {
  const layer = material.getExtension<Specular>('KHR_materials_specular');
  if (!layer) return {};
  const [r, g, b] = layer.getSpecularColorFactor().map((part) => part * layer.getSpecularFactor());
  const color = textures.color([r, g, b], slotOf(layer, 'SpecularColor'));
  if (!layer.getSpecularTexture()) return { specular: color };
  if (layer.getSpecularColorTexture()) warn('of a specular strength map and a colour map, only the colour is used');
  const strength = slotOf(layer, 'Specular');
  const map = !layer.getSpecularColorTexture() && textures.bitmap(strength, { channel: 'alpha', scale: [r, g, b] });
  return { specular: map || color };
}

/** The principled coat's α runs from the one to the other as its gloss goes from 0 to 1. */
const SATIN = 0.1;
const GLOSS = 0.001;
/** The principled `clearcoat` of one whole layer. */
const WHOLE_COAT = 4;

export function clearcoatFields({ material, textures, warn }: MaterialSource): Fields {
  const layer = material.getExtension<Clearcoat>('KHR_materials_clearcoat');
  if (!layer?.getClearcoatFactor()) return {};
  if (layer.getClearcoatNormalTexture()) warn("a clear coat's own normal map is left out; it follows the base's");
  if (layer.getClearcoatRoughnessFactor() ** 2 > SATIN)
    warn('a clear coat is at most 0.32 rough; that stands in for more');
  const scale = WHOLE_COAT * layer.getClearcoatFactor();
  const gloss = {
    scale: -(layer.getClearcoatRoughnessFactor() ** 2) / (SATIN - GLOSS),
    offset: SATIN / (SATIN - GLOSS),
  };

  const roughness = slotOf(layer, 'ClearcoatRoughness');
  return {
    clearcoat: textures.bitmap(slotOf(layer, 'Clearcoat'), { channel: 'red', scale }) ?? scale,
    clearcoatGloss:
      textures.bitmap(roughness, { channel: 'green', power: 2, ...gloss }) ?? clamp(gloss.scale + gloss.offset, 0, 1),
  };
}

export function sheenFields({ material, textures, warn }: MaterialSource): Fields {
  const layer = material.getExtension<Sheen>('KHR_materials_sheen');
  if (!layer?.getSheenColorFactor().some(Boolean)) return {};
  if (layer.getSheenRoughnessFactor() > 0) warn('sheen roughness is not supported; a sheen of fixed width stands in');
  return { sheen: textures.color(layer.getSheenColorFactor(), slotOf(layer, 'SheenColor')) };
}

/** At a principled anisotropy of 1, α across the tangent is this much less than α along it. */
const FULL_STRETCH = 0.9;

/**
 * glTF widens α along the tangent to mix(α, 1, strength²) and leaves the other. The principled model stretches both
 * about their geometric mean. Constants are converted exactly, up to its limit of ten to one.
 */
export function anisotropyFields({ material, textures, warn }: MaterialSource, roughness: TextureInput): Fields {
  const layer = material.getExtension<Anisotropy>('KHR_materials_anisotropy');
  if (!layer?.getAnisotropyStrength()) return {};
  const strength = Math.min(1, Math.abs(layer.getAnisotropyStrength()));
  const slot = slotOf(layer, 'Anisotropy');
  const tangentMap = textures.bitmap(slot);
  const direction = { tangentAngle: layer.getAnisotropyRotation() / (2 * Math.PI), ...(tangentMap && { tangentMap }) };
  if (tangentMap || typeof roughness !== 'number') {
    warn('anisotropy beside a map is approximate: the highlight is stretched about its mean width');
    return { ...direction, anisotropy: textures.amount(strength, slot, 'blue') };
  }
  const across = roughness ** 2;
  const along = across + (1 - across) * strength ** 2;
  const anisotropy = Math.min(1, (1 - across / along) / FULL_STRETCH);
  return { ...direction, anisotropy, roughness: Math.sqrt(along * Math.sqrt(1 - FULL_STRETCH * anisotropy)) };
}

/** The volume, if the surface bounds one. Rays measure its thickness, so the stated one only tells it from a sheet. */
function volumeOf(material: Material): Volume | undefined {
  const volume = material.getExtension<Volume>('KHR_materials_volume');
  return volume?.getThicknessFactor() ? volume : undefined;
}

export function transmissionFields({ material, textures }: MaterialSource): Fields {
  const layer = material.getExtension<Transmission>('KHR_materials_transmission');
  if (!layer?.getTransmissionFactor()) return {};
  const slot = slotOf(layer, 'Transmission');
  return { transmission: textures.amount(layer.getTransmissionFactor(), slot, 'red'), thin: !volumeOf(material) };
}

/** The least share of light that an attenuation colour leaves, as its logarithm is taken. */
const DARKEST = 1e-6;

/** By Beer's law, white light has the attenuation colour after the attenuation distance. */
export function interiorOf(material: Material): MediumInput | undefined {
  const volume = volumeOf(material);
  const distance = volume?.getAttenuationDistance() ?? 0;
  if (!volume || !(distance > 0)) return undefined;
  const [r, g, b] = volume
    .getAttenuationColor()
    .map((part) => Math.max(0, -Math.log(Math.max(part, DARKEST)) / distance));
  return r + g + b > 0 ? { type: 'homogeneous', absorption: [r, g, b] } : undefined;
}
