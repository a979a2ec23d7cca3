import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';
import { highlightFields } from '../highlight.js';

export function packPlastic(builder: MaterialBuilder, material: MaterialOf<'plastic'>): Address {
  return builder.create(Layout.PlasticMaterial, BxdfKind.Plastic, {
    ...highlightFields(builder, material),
    albedo: builder.color(material.albedo),
    thickness: builder.data(material.thickness),
    absorption: builder.data(material.absorption),
    nonlinear: material.nonlinear,
  });
}
