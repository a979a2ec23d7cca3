import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

export const packThinGlass: Packer<'thin-glass'> = (builder, material) => {
  builder.crossable = true;
  return builder.create(Layout.ThinGlassMaterial, BxdfKind.ThinGlass, {
    ior: builder.data(material.ior),
    specular: builder.color(material.specular),
    transmittance: builder.color(material.transmittance),
    thickness: builder.data(material.thickness),
    absorption: builder.data(material.absorption),
    interference: material.interference,
  });
};
