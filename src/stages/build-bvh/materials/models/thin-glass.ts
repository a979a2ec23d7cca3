import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';

export function packThinGlass(builder: MaterialBuilder, material: MaterialOf<'thin-glass'>): Address {
  builder.crossable = true;
  return builder.create(Layout.ThinGlassMaterial, BxdfKind.ThinGlass, {
    ior: builder.data(material.ior),
    specular: builder.color(material.specular),
    transmittance: builder.color(material.transmittance),
    thickness: builder.data(material.thickness),
    absorption: builder.data(material.absorption),
    interference: material.interference,
  });
}
