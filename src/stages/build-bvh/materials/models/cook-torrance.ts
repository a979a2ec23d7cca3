import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';
import { highlightFields } from '../highlight.js';

export function packCookTorrance(builder: MaterialBuilder, material: MaterialOf<'cook-torrance'>): Address {
  return builder.create(Layout.GlossyMaterial, BxdfKind.Glossy, {
    ...highlightFields(builder, { ...material, distribution: 'grooved' }),
    albedo: builder.color(material.albedo),
    coupled: false,
  });
}
