import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import { isPolished, type Packer } from '../builder.js';
import { highlightFields, packMultipleScattering } from '../highlight.js';
import { METAL_INDICES } from '../metals.js';

export const packConductor: Packer<'conductor'> = (builder, material) => {
  const metal = METAL_INDICES[material.metal];
  builder.focuses = isPolished(material.roughness);
  const highlight = highlightFields(builder, { ...material, ior: material.eta ?? metal.eta, k: material.k ?? metal.k });
  return builder.create(Layout.HighlightMaterial, BxdfKind.Conductor, {
    ...highlight,
    tables: packMultipleScattering(builder, material),
  });
};
