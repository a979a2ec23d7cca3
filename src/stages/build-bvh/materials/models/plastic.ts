import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';
import { highlightFields } from '../highlight.js';

export const packPlastic: Packer<'plastic'> = (builder, material) =>
  builder.create(Layout.PlasticMaterial, BxdfKind.Plastic, {
    ...highlightFields(builder, material),
    albedo: builder.color(material.albedo),
    thickness: builder.data(material.thickness),
    absorption: builder.data(material.absorption),
    nonlinear: material.nonlinear,
  });
