import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';

export function packTranslucent(builder: MaterialBuilder, material: MaterialOf<'translucent'>): Address {
  return builder.create(Layout.TranslucentMaterial, BxdfKind.Translucent, {
    albedo: builder.color(material.albedo),
    transmittance: builder.color(material.transmittance),
  });
}
