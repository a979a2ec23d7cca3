import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';

export function packBlinnPhong(builder: MaterialBuilder, material: MaterialOf<'blinn-phong'>): Address {
  return builder.create(Layout.BlinnPhongMaterial, BxdfKind.BlinnPhong, {
    albedo: builder.color(material.albedo),
    specular: builder.color(material.specular),
    exponent: builder.data(material.exponent),
    ambient: builder.color(material.ambient),
    glow: builder.color(material.glow),
    dissolve: material.dissolve,
    ior: material.ior,
  });
}
