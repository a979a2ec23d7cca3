import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

export const packBlinnPhong: Packer<'blinn-phong'> = (builder, material) =>
  builder.create(Layout.BlinnPhongMaterial, BxdfKind.BlinnPhong, {
    albedo: builder.color(material.albedo),
    specular: builder.color(material.specular),
    exponent: builder.data(material.exponent),
    ambient: builder.color(material.ambient),
    glow: builder.color(material.glow),
    dissolve: material.dissolve,
    ior: material.ior,
  });
