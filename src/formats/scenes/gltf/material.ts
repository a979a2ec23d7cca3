import type { Material } from '@gltf-transform/core';
import type { DiffuseTransmission, EmissiveStrength, IOR, PBRSpecularGlossiness } from '@gltf-transform/extensions';
import type { Vec3 } from '../../../domain/matrix.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import type { MediumInput } from '../../../domain/scene/medium.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import type { GltfAsset } from './asset.js';
import {
  anisotropyFields,
  clearcoatFields,
  interiorOf,
  type MaterialSource,
  sheenFields,
  specularFields,
  transmissionFields,
} from './layers.js';
import { type Slot, slotOf } from './slots.js';
import { MaterialTextures } from './textures.js';

/** A native material, and what it asks of the meshes that use it. */
export interface Appearance {
  readonly material: MaterialInput;
  readonly interior?: MediumInput;
  readonly uvSet: number;
  /** What is to be multiplied into the vertex colours. */
  readonly colorFactor: Vec3;
}

const VERTEX_COLOR: TextureInput = { type: 'vertex-color' };

/** Stands in for an index of 0, by which glTF means a Fresnel term of 1 at all angles. */
const ENDLESS_IOR = 1000;

function metallicRoughness(source: MaterialSource, albedo: TextureInput): MaterialInput {
  const { material, textures } = source;
  const packed = slotOf(material, 'MetallicRoughness');
  const roughness = textures.amount(material.getRoughnessFactor(), packed, 'green');
  const principled: MaterialInput = {
    type: 'disney',
    diffuse: 'lambert',
    albedo,
    roughness,
    metallic: textures.amount(material.getMetallicFactor(), packed, 'blue'),
    ior: (material.getExtension<IOR>('KHR_materials_ior')?.getIOR() ?? 1.5) || ENDLESS_IOR,
    ...specularFields(source),
    ...clearcoatFields(source),
    ...sheenFields(source),
    ...anisotropyFields(source, roughness),
    ...transmissionFields(source),
  };
  const leaf = material.getExtension<DiffuseTransmission>('KHR_materials_diffuse_transmission');
  if (!leaf?.getDiffuseTransmissionFactor()) return principled;
  const transmittance = textures.color(
    leaf.getDiffuseTransmissionColorFactor(),
    slotOf(leaf, 'DiffuseTransmissionColor'),
  );
  return {
    type: 'mix',
    first: principled,
    second: { type: 'translucent', albedo: 0, transmittance },
    ratio: textures.amount(leaf.getDiffuseTransmissionFactor(), slotOf(leaf, 'DiffuseTransmission'), 'alpha'),
  };
}

/** α is (1 − glossiness)². A texture has no such curve, so a root that meets it at both ends stands in. */
const GLOSS_CURVE = 0.4;

function specularGlossiness(layer: PBRSpecularGlossiness, { textures, warn }: MaterialSource, albedo: TextureInput) {
  const packed = slotOf(layer, 'SpecularGlossiness');
  if (packed[0]) warn('a glossiness map is exact at 0 and 1, and approximate between them');
  const width = (1 - layer.getGlossinessFactor()) ** 2;
  return {
    type: 'glossy',
    albedo,
    specular: textures.color(layer.getSpecularFactor(), packed),
    roughness: textures.bitmap(packed, { channel: 'alpha', power: GLOSS_CURVE, scale: width - 1, offset: 1 }) ?? width,
  } satisfies MaterialInput;
}

function opacityOf({ material, textures }: MaterialSource, alpha: number, slot: Slot): TextureInput {
  const mode = material.getAlphaMode();
  if (mode === 'BLEND') return textures.amount(alpha, slot, 'alpha');
  if (mode !== 'MASK') return 1;
  const threshold = material.getAlphaCutoff();
  return textures.bitmap(slot, { channel: 'alpha', scale: alpha, threshold }) ?? Number(alpha >= threshold);
}

function emissionOf({ material, textures }: MaterialSource): TextureInput | undefined {
  const strength = material.getExtension<EmissiveStrength>('KHR_materials_emissive_strength')?.getEmissiveStrength();
  const factor = material.getEmissiveFactor().map((part) => part * (strength ?? 1));
  if (!factor.some((part) => part > 0)) return undefined;
  return textures.color(factor, slotOf(material, 'Emissive'));
}

/** The extensions that add to the metallic-roughness model have no place in another. */
function warnOfLayers({ material, warn }: MaterialSource, model: string): void {
  for (const { extensionName: name } of material.listExtensions()) {
    const applies = name === model || (name === 'KHR_materials_emissive_strength' && model !== 'KHR_materials_unlit');
    if (!applies) warn(`${name} is left out of a material that has ${model}`);
  }
}

/** `vertexColored` says whether the mesh has vertex colours. The images that are used are added to `embedded`. */
export function appearanceOf(
  asset: GltfAsset,
  material: Material,
  vertexColored: boolean,
  embedded: Map<string, Uint8Array>,
): Appearance {
  const textures = new MaterialTextures(asset, embedded);
  const source = { material, textures, warn: asset.warn };
  const legacy = material.getExtension<PBRSpecularGlossiness>('KHR_materials_pbrSpecularGlossiness');
  const [r, g, b, alpha] = legacy?.getDiffuseFactor() ?? material.getBaseColorFactor();
  const baseSlot = legacy ? slotOf(legacy, 'Diffuse') : slotOf(material, 'BaseColor');
  const baseColor = textures.color([r, g, b], baseSlot);
  // Textures cannot be multiplied: vertex colours take in a constant, and tint the whole of a textured material.
  const colorsAreBase = vertexColored && Array.isArray(baseColor);
  const albedo = colorsAreBase ? VERTEX_COLOR : baseColor;
  const unlit = material.getExtension('KHR_materials_unlit') !== null;
  if (unlit || legacy) warnOfLayers(source, unlit ? 'KHR_materials_unlit' : 'KHR_materials_pbrSpecularGlossiness');
  const lit = () => (legacy ? specularGlossiness(legacy, source, albedo) : metallicRoughness(source, albedo));
  const surface: MaterialInput = unlit ? { type: 'black' } : lit();
  const radiance = unlit ? albedo : emissionOf(source);
  const opacity = opacityOf(source, alpha, baseSlot);
  const normals = textures.bitmap(slotOf(material, 'Normal'));
  return {
    material: {
      ...surface,
      ...(vertexColored && !colorsAreBase && { tint: VERTEX_COLOR }),
      ...(opacity !== 1 && { opacity }),
      ...(normals && { normalMap: { map: normals, strength: material.getNormalScale() } }),
      ...(radiance !== undefined && { emission: { radiance, twoSided: material.getDoubleSided() } }),
    },
    interior: interiorOf(material),
    uvSet: textures.uvSet ?? 0,
    colorFactor: colorsAreBase ? [r, g, b] : [1, 1, 1],
  };
}
