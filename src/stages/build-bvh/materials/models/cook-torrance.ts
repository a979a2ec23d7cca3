import type { Address } from '../../../../runtime/heap.js';
import { Layout, Model } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';
import { highlightFields } from '../highlight.js';

export function packCookTorrance(builder: MaterialBuilder, material: MaterialOf<'cook-torrance'>): Address {
  return builder.create(Layout.GlossyMaterial, Model.Glossy, {
    ...highlightFields(builder, { ...material, distribution: 'grooved' }),
    albedo: builder.color(material.albedo),
    coupled: false,
  });
}
