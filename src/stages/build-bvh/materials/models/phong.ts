import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

export const packPhong: Packer<'phong'> = (builder, material) =>
  builder.create(Layout.PhongMaterial, BxdfKind.Phong, {
    albedo: builder.color(material.albedo),
    specular: builder.color(material.specular),
    exponent: builder.data(material.exponent),
    classic: material.form === 'classic',
    limited: material.limited,
  });
