import type { Address } from '../../../../runtime/heap.js';
import { Layout, Model } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';

export function packTranslucent(builder: MaterialBuilder, material: MaterialOf<'translucent'>): Address {
  return builder.create(Layout.TranslucentMaterial, Model.Translucent, {
    albedo: builder.color(material.albedo),
    transmittance: builder.color(material.transmittance),
  });
}
