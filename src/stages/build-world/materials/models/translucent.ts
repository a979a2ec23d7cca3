import type { Address } from '../../../kernel/heap.js';
import { Layout, Model } from '../../../kernel/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';

export function packTranslucent(builder: MaterialBuilder, material: MaterialOf<'translucent'>): Address {
  return builder.create(Layout.TranslucentMaterial, Model.Translucent, {
    albedo: builder.color(material.albedo),
    transmittance: builder.color(material.transmittance),
  });
}
