import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';

export function packLambert(builder: MaterialBuilder, material: MaterialOf<'lambert'>): Address {
  return builder.create(Layout.LambertMaterial, BxdfKind.Lambert, { albedo: builder.color(material.albedo) });
}
