import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import { isAlways, isPolishedGlassOrMetal, mayBeSmooth, type Packer } from '../builder.js';
import { packSubsurface } from '../subsurface.js';

export const packDisney: Packer<'disney'> = (builder, material) => {
  const anisotropic = !isAlways(material.anisotropy, 0);
  builder.oriented ||= anisotropic;
  builder.crossable =
    material.thin &&
    !isAlways(material.transmission, 0) &&
    mayBeSmooth(material.transmissionRoughness ?? material.roughness);
  builder.focuses = isPolishedGlassOrMetal(material);
  return builder.create(Layout.DisneyMaterial, BxdfKind.Disney, {
    albedo: builder.color(material.albedo),
    metallic: builder.data(material.metallic),
    roughness: builder.data(material.roughness),
    ior: builder.data(material.ior),
    specular: builder.color(material.specular),
    specularTint: builder.data(material.specularTint),
    anisotropy: builder.data(material.anisotropy),
    ...(anisotropic && {
      tangentMap: builder.data(material.tangentMap),
      tangentAngle: builder.data(material.tangentAngle),
    }),
    sheen: builder.color(material.sheen),
    sheenTint: builder.data(material.sheenTint),
    clearcoat: builder.data(material.clearcoat),
    clearcoatGloss: builder.data(material.clearcoatGloss),
    transmission: builder.data(material.transmission),
    transmissionRoughness: builder.data(material.transmissionRoughness),
    subsurface: packSubsurface(builder, material.subsurface),
    thin: material.thin,
    lambertian: material.diffuse === 'lambert',
  });
};
