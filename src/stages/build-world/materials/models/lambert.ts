import type { Address } from '../../../kernel/heap.js';
import { Layout, Model } from '../../../kernel/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';

export function packLambert(builder: MaterialBuilder, material: MaterialOf<'lambert'>): Address {
  return builder.create(Layout.LambertMaterial, Model.Lambert, { albedo: builder.color(material.albedo) });
}
