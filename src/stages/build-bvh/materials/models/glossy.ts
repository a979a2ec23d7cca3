import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';
import { highlightFields } from '../highlight.js';

export function packGlossy(builder: MaterialBuilder, material: MaterialOf<'glossy'>): Address {
  return builder.create(Layout.GlossyMaterial, BxdfKind.Glossy, {
    ...highlightFields(builder, material),
    albedo: builder.color(material.albedo),
    coupled: material.coupled,
  });
}
