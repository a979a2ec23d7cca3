import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';

export function packOrenNayar(builder: MaterialBuilder, material: MaterialOf<'oren-nayar'>): Address {
  return builder.create(Layout.OrenNayarMaterial, BxdfKind.OrenNayar, {
    albedo: builder.color(material.albedo),
    sigma: builder.data(material.sigma),
  });
}
