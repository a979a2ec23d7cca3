import type { Material, Primitive } from '@gltf-transform/core';
import { KHRMaterialsVariants, type MappingList, type Variant } from '@gltf-transform/extensions';
import { chosen, type GltfAsset } from './asset.js';

/** The set of materials that the parameter `variant` names. */
export function chosenVariant(asset: GltfAsset): Variant | undefined {
  const used = asset.document.getRoot().listExtensionsUsed();
  const extension = used.find((each) => each instanceof KHRMaterialsVariants);
  return chosen(asset, 'variant', extension?.listVariants() ?? []);
}

/** A primitive's material in a variant, if the variant changes it. */
export function materialIn(variant: Variant | undefined, primitive: Primitive): Material | undefined {
  const mappings = primitive.getExtension<MappingList>('KHR_materials_variants')?.listMappings();
  return mappings?.find((mapping) => variant && mapping.listVariants().includes(variant))?.getMaterial() ?? undefined;
}
