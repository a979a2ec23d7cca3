import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';

export function packPhong(builder: MaterialBuilder, material: MaterialOf<'phong'>): Address {
  return builder.create(Layout.PhongMaterial, BxdfKind.Phong, {
    albedo: builder.color(material.albedo),
    specular: builder.color(material.specular),
    exponent: builder.data(material.exponent),
    classic: material.form === 'classic',
    limited: material.limited,
  });
}
