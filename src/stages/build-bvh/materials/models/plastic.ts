import type { Address } from '../../../../runtime/heap.js';
import { Layout, Model } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';
import { highlightFields } from '../highlight.js';

export function packPlastic(builder: MaterialBuilder, material: MaterialOf<'plastic'>): Address {
  return builder.create(Layout.PlasticMaterial, Model.Plastic, {
    ...highlightFields(builder, material),
    albedo: builder.color(material.albedo),
    thickness: builder.data(material.thickness),
    absorption: builder.data(material.absorption),
    nonlinear: material.nonlinear,
  });
}
