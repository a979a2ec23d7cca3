import type { Material } from '@gltf-transform/core';
import type * as extension from '@gltf-transform/extensions';
import { clamp } from '../../../domain/clamp.js';
import { mapVec3 } from '../../../domain/matrix.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import { slotOf } from './slots.js';
import type { MaterialTextures } from './textures.js';

// Each function turns one extension of the metallic-roughness material into fields of the principled one. A layer of
// strength 0 gives no fields, so that its images are not decoded.

export type Principled = Extract<MaterialInput, { type: 'principled' }>;
export type Fields = Partial<Omit<Principled, 'type'>>;

type Layer = (material: Material, textures: MaterialTextures) => Fields;

const ior: Layer = (material) => {
  const layer = material.getExtension<extension.IOR>('KHR_materials_ior');
  return layer ? { ior: Math.max(0, layer.getIOR()) } : {};
};

const specular: Layer = (material, textures) => {
  const layer = material.getExtension<extension.Specular>('KHR_materials_specular');
  if (!layer) return {};
  return {
    specular: textures.amount(layer.getSpecularFactor(), slotOf(layer, 'Specular'), 'alpha'),
    specularColor: textures.color(layer.getSpecularColorFactor(), slotOf(layer, 'SpecularColor'), Infinity),
  };
};

const transmission: Layer = (material, textures) => {
  const layer = material.getExtension<extension.Transmission>('KHR_materials_transmission');
  if (!layer?.getTransmissionFactor()) return {};
  return { transmission: textures.amount(layer.getTransmissionFactor(), slotOf(layer, 'Transmission'), 'red') };
};

const diffuseTransmission: Layer = (material, textures) => {
  const layer = material.getExtension<extension.DiffuseTransmission>('KHR_materials_diffuse_transmission');
  if (!layer?.getDiffuseTransmissionFactor()) return {};
  const [share, color] = [slotOf(layer, 'DiffuseTransmission'), slotOf(layer, 'DiffuseTransmissionColor')];
  return {
    diffuseTransmission: textures.amount(layer.getDiffuseTransmissionFactor(), share, 'alpha'),
    diffuseTransmissionColor: textures.color(layer.getDiffuseTransmissionColorFactor(), color),
  };
};

const clearcoat: Layer = (material, textures) => {
  const layer = material.getExtension<extension.Clearcoat>('KHR_materials_clearcoat');
  if (!layer?.getClearcoatFactor()) return {};
  const roughness = slotOf(layer, 'ClearcoatRoughness');
  const clearcoatNormalMap = textures.normalMap(layer.getClearcoatNormalScale(), slotOf(layer, 'ClearcoatNormal'));
  return {
    clearcoat: textures.amount(layer.getClearcoatFactor(), slotOf(layer, 'Clearcoat'), 'red'),
    clearcoatRoughness: textures.amount(layer.getClearcoatRoughnessFactor(), roughness, 'green'),
    ...(clearcoatNormalMap && { clearcoatNormalMap }),
  };
};

const sheen: Layer = (material, textures) => {
  const layer = material.getExtension<extension.Sheen>('KHR_materials_sheen');
  if (!layer?.getSheenColorFactor().some(Boolean)) return {};
  return {
    sheenColor: textures.color(layer.getSheenColorFactor(), slotOf(layer, 'SheenColor')),
    sheenRoughness: textures.amount(layer.getSheenRoughnessFactor(), slotOf(layer, 'SheenRoughness'), 'alpha'),
  };
};

const anisotropy: Layer = (material, textures) => {
  const layer = material.getExtension<extension.Anisotropy>('KHR_materials_anisotropy');
  if (!layer?.getAnisotropyStrength()) return {};
  const slot = slotOf(layer, 'Anisotropy');
  const tangentMap = textures.bitmap(slot);
  return {
    // Only the strength's square is used.
    anisotropy: textures.amount(Math.abs(layer.getAnisotropyStrength()), slot, 'blue'),
    tangentAngle: layer.getAnisotropyRotation() / (2 * Math.PI),
    ...(tangentMap && { tangentMap }),
  };
};

const iridescence: Layer = (material, textures) => {
  const layer = material.getExtension<extension.Iridescence>('KHR_materials_iridescence');
  if (!layer?.getIridescenceFactor()) return {};
  const min = Math.max(0, layer.getIridescenceThicknessMinimum());
  const max = Math.max(0, layer.getIridescenceThicknessMaximum());
  const between = { channel: 'green', scale: max - min, offset: min } as const;
  return {
    iridescence: textures.amount(layer.getIridescenceFactor(), slotOf(layer, 'Iridescence'), 'red'),
    iridescenceIor: Math.max(1, layer.getIridescenceIOR()),
    iridescenceThickness: textures.bitmap(slotOf(layer, 'IridescenceThickness'), between) ?? max,
  };
};

/** Rays measure a volume's thickness, so the stated one only tells it from a sheet. */
function volume(material: Material): Fields {
  const layer = material.getExtension<extension.Volume>('KHR_materials_volume');
  if (!layer?.getThicknessFactor()) return { thin: true };
  const attenuationDistance = layer.getAttenuationDistance();
  const attenuationColor = mapVec3(layer.getAttenuationColor(), (part) => clamp(part, 0, 1));
  const absorbs = attenuationDistance > 0 && attenuationDistance < Infinity;
  const dispersion = material.getExtension<extension.Dispersion>('KHR_materials_dispersion')?.getDispersion() ?? 0;
  return {
    thin: false,
    ...(absorbs && { attenuationColor, attenuationDistance }),
    ...(dispersion > 0 && { dispersion }),
  };
}

const LAYERS = [ior, specular, transmission, diffuseTransmission, clearcoat, sheen, anisotropy, iridescence];

/** The fields of all the material's extensions. `thin` is false only if light can enter a volume. */
export function layersOf(material: Material, textures: MaterialTextures): Fields {
  const fields: Fields = Object.assign({}, ...LAYERS.map((layer) => layer(material, textures)));
  return fields.transmission || fields.diffuseTransmission ? { ...fields, ...volume(material) } : fields;
}
