import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import { isPolished, type MaterialBuilder, type MaterialOf } from '../builder.js';
import { highlightFields } from '../highlight.js';
import { METAL_INDICES } from '../metals.js';

export function packConductor(builder: MaterialBuilder, material: MaterialOf<'conductor'>): Address {
  const metal = METAL_INDICES[material.metal];
  builder.focuses = isPolished(material.roughness);
  const highlight = highlightFields(builder, { ...material, ior: material.eta ?? metal.eta, k: material.k ?? metal.k });
  return builder.create(Layout.HighlightMaterial, BxdfKind.Conductor, highlight);
}
