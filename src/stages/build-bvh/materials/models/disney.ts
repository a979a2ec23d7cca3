import type { Texture } from '../../../../domain/scene/texture.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import { isConstant } from '../../textures/pack-texture.js';
import { grey, isAlways, isPolished, type Packer } from '../builder.js';
import { packSubsurface } from '../subsurface.js';

/** The kernel takes an α below 0.0005, the square of about 0.022, as smooth. */
const mayBeSmooth = (roughness: Texture): boolean => !isConstant(roughness) || Math.min(...roughness) < 0.03;

export const packDisney: Packer<'disney'> = (builder, material) => {
  const anisotropic = !isAlways(material.anisotropy, 0);
  builder.oriented ||= anisotropic;
  builder.crossable =
    material.thin &&
    !isAlways(material.transmission, 0) &&
    mayBeSmooth(material.transmissionRoughness ?? material.roughness);
  const { roughness, metallic, transmission, thin } = material;
  const isGlassOrMetal = isAlways(metallic, 1) || (!thin && !isAlways(transmission, 0));
  builder.focuses = isGlassOrMetal && isConstant(roughness) && isPolished(grey(roughness[0] ** 2));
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
