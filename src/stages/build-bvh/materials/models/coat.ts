import { CompoundKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';
import { highlightFields } from '../highlight.js';

export const packCoat: Packer<'coat'> = (builder, material) => {
  const base = builder.part(material.base);
  return builder.create(Layout.CoatMaterial, CompoundKind.Coat, {
    ...highlightFields(builder, material),
    base: base.address,
    thickness: builder.data(material.thickness),
    absorption: builder.data(material.absorption),
  });
};
