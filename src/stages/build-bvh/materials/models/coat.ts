import type { Address } from '../../../../runtime/heap.js';
import { CompoundKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';
import { highlightFields } from '../highlight.js';

export function packCoat(builder: MaterialBuilder, material: MaterialOf<'coat'>): Address {
  const base = builder.part(material.base);
  builder.emission = base.emission;
  return builder.create(Layout.CoatMaterial, CompoundKind.Coat, {
    ...highlightFields(builder, material),
    base: base.address,
    thickness: builder.data(material.thickness),
    absorption: builder.data(material.absorption),
  });
}
