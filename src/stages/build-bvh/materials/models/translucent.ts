import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

export const packTranslucent: Packer<'translucent'> = (builder, material) =>
  builder.create(Layout.TranslucentMaterial, BxdfKind.Translucent, {
    albedo: builder.color(material.albedo),
    transmittance: builder.color(material.transmittance),
  });
