import type { Material } from '@gltf-transform/core';
import type { EmissiveStrength, PBRSpecularGlossiness } from '@gltf-transform/extensions';
import { clamp } from '../../../domain/clamp.js';
import type { BitmapInput, TextureInput } from '../../../domain/scene/texture.js';
import type { GltfAsset } from './asset.js';
import { type Fields, layersOf, type Principled } from './layers.js';
import { type Slot, slotOf } from './slots.js';
import type { TangentSpace } from './tangents.js';
import { MaterialTextures } from './textures.js';

/** What a material reads of a mesh's vertices. */
export interface VertexNeeds {
  /** The number of sets of texture coordinates, from set 0 on. */
  readonly uvSets: number;
  readonly alphas: boolean;
  /** What gives the tangents of a mesh that has none. Undefined if the material reads no tangents. */
  readonly tangentSpace?: TangentSpace;
}

/** A native material, and what it asks of the meshes that use it. */
export interface Appearance {
  readonly material: Principled;
  readonly needs: VertexNeeds;
}

const UNLIT = 'KHR_materials_unlit';
const SPECULAR_GLOSSINESS = 'KHR_materials_pbrSpecularGlossiness';
const EMISSIVE_STRENGTH = 'KHR_materials_emissive_strength';

function metallicRoughness(material: Material, textures: MaterialTextures): Fields {
  const packed = slotOf(material, 'MetallicRoughness');
  return {
    metallic: textures.amount(material.getMetallicFactor(), packed, 'blue'),
    roughness: textures.amount(material.getRoughnessFactor(), packed, 'green'),
    ...layersOf(material, textures),
  };
}

/** At an index of 0, the reflectance head-on is the specular colour itself (KHR_materials_specular, "Conversions"). */
function specularGlossiness(model: PBRSpecularGlossiness, textures: MaterialTextures): Fields {
  const packed = slotOf(model, 'SpecularGlossiness');
  const gloss = clamp(model.getGlossinessFactor(), 0, 1);
  return {
    ior: 0,
    specularColor: textures.color(model.getSpecularFactor(), packed),
    roughness: textures.bitmap(packed, { channel: 'alpha', scale: -gloss, offset: 1 }) ?? 1 - gloss,
  };
}

/** The fields that both lit models have. */
function normalsAndEmission(material: Material, textures: MaterialTextures, twoSided: boolean): Fields {
  const normalMap = textures.normalMap(material.getNormalScale(), slotOf(material, 'Normal'));
  const strength = material.getExtension<EmissiveStrength>(EMISSIVE_STRENGTH)?.getEmissiveStrength() ?? 1;
  const factor = material.getEmissiveFactor().map((part) => part * strength);
  const radiance = factor.some((part) => part > 0) && textures.color(factor, slotOf(material, 'Emissive'), Infinity);
  return { ...(normalMap && { normalMap }), ...(radiance && { emission: { radiance, twoSided } }) };
}

function opacityOf(
  material: Material,
  textures: MaterialTextures,
  [factor, slot]: readonly [number, Slot],
  vertexColor: boolean,
): TextureInput {
  const mode = material.getAlphaMode();
  if (mode !== 'BLEND' && mode !== 'MASK') return 1;
  const scale = clamp(factor, 0, 1);
  const threshold = mode === 'MASK' ? material.getAlphaCutoff() : undefined;
  const alpha = { channel: 'alpha', scale, ...(threshold !== undefined && { threshold }) } as const;
  const map = textures.bitmap(slot, { ...alpha, ...(vertexColor && { vertexColor }) });
  if (map || vertexColor) return map ?? { type: 'vertex-color', ...alpha };
  return threshold === undefined ? scale : Number(scale >= threshold);
}

const timesVertexColor = (color: ReturnType<MaterialTextures['color']>): TextureInput =>
  'type' in color ? { ...color, vertexColor: true } : { type: 'vertex-color', scale: color };

/** The specification forbids the layers of the metallic-roughness model on any other. */
function warnOfLayers({ warn }: GltfAsset, material: Material, model: string): void {
  for (const { extensionName: name } of material.listExtensions()) {
    const applies = name === model || (name === EMISSIVE_STRENGTH && model !== UNLIT);
    if (!applies) warn(`${name} is left out of a material that has ${model}`);
  }
}

const ALPHA_MODES = ['OPAQUE', 'MASK', 'BLEND'];

function warnOfAlphaMode({ warn }: GltfAsset, material: Material): void {
  const mode = material.getAlphaMode();
  if (ALPHA_MODES.includes(mode)) return;
  warn(`the alphaMode ${JSON.stringify(mode)} is not one of ${ALPHA_MODES.join(', ')}; its material is opaque`);
}

/** All maps share one tangent space, which is the normal map's if there is one. */
function tangentSpaceOf(fields: Fields): TangentSpace | undefined {
  const map = fields.normalMap?.map ?? fields.tangentMap ?? fields.clearcoatNormalMap?.map;
  if (!map) return fields.anisotropy ? { uvSet: 0 } : undefined;
  const { uvSet = 0, uv } = map as BitmapInput;
  // An offset does not turn the tangents, so that a texture can slide without the mesh being made again.
  return { uvSet, matrix: uv?.matrix?.filter((_, entry) => entry % 3 < 2) };
}

/** `vertexColored` says whether the mesh has vertex colours. The images that are used are added to `embedded`. */
export function appearanceOf(
  asset: GltfAsset,
  material: Material,
  vertexColored: boolean,
  embedded: Map<string, Uint8Array>,
): Appearance {
  const textures = new MaterialTextures(asset, embedded);
  const unlit = material.getExtension(UNLIT) !== null;
  const legacy = unlit ? null : material.getExtension<PBRSpecularGlossiness>(SPECULAR_GLOSSINESS);
  if (unlit || legacy) warnOfLayers(asset, material, unlit ? UNLIT : SPECULAR_GLOSSINESS);
  warnOfAlphaMode(asset, material);
  const factor = legacy?.getDiffuseFactor() ?? material.getBaseColorFactor();
  const slot = legacy ? slotOf(legacy, 'Diffuse') : slotOf(material, 'BaseColor');
  const color = textures.color(factor, slot);
  const opacity = opacityOf(material, textures, [factor[3], slot], vertexColored);
  const lit = () => (legacy ? specularGlossiness(legacy, textures) : metallicRoughness(material, textures));
  const model: Fields = unlit ? { unlit } : lit();
  // The boundary of a volume is seen from within too, and `doubleSided` has no effect on it.
  const boundsVolume = model.thin === false;
  const doubleSided = material.getDoubleSided() && !boundsVolume;
  const fields: Fields = {
    baseColor: vertexColored ? timesVertexColor(color) : color,
    ...model,
    ...(!unlit && normalsAndEmission(material, textures, doubleSided)),
    ...(opacity !== 1 && { opacity }),
    ...(!doubleSided && !boundsVolume && { cullBackFaces: true }),
  };
  return {
    material: { type: 'principled', ...fields },
    needs: { uvSets: textures.uvSets, alphas: vertexColored && opacity !== 1, tangentSpace: tangentSpaceOf(fields) },
  };
}
