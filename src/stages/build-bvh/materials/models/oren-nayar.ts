import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

export const packOrenNayar: Packer<'oren-nayar'> = (builder, material) =>
  builder.create(Layout.OrenNayarMaterial, BxdfKind.OrenNayar, {
    albedo: builder.color(material.albedo),
    sigma: builder.data(material.sigma),
  });
