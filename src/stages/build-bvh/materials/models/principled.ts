import type { Texture } from '../../../../domain/scene/texture.js';
import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, CompoundKind, Layout } from '../../../../runtime/layout.generated.js';
import { isConstant } from '../../textures/pack-texture.js';
import { packAlbedoTables } from '../albedo-tables.js';
import {
  isAlways,
  isPolishedGlassOrMetal,
  type MaterialBuilder,
  type MaterialOf,
  mayBeSmooth,
  type Packer,
} from '../builder.js';
import { packTilt } from '../common.js';

type Principled = MaterialOf<'principled'>;

/** The kernel takes an index within 0.002 of 1 as no boundary at all. */
const mayBeMatched = (ior: Texture): boolean => !isConstant(ior) || ior.some((eta) => Math.abs(eta - 1) < 0.01);

/** Whether a lobe with this weight is anywhere to be seen. */
const uses = (material: Principled, weight: Texture): boolean => !material.unlit && !isAlways(weight, 0);

/** All of it but the top of its coat. The textures of lobes that it lacks are left out. */
function packBase(builder: MaterialBuilder, material: Principled): Address {
  const [transmits, anisotropic, coated, sheen] = [
    material.transmission,
    material.anisotropy,
    material.clearcoat,
    material.sheenColor,
  ].map((weight) => uses(material, weight));
  builder.oriented ||= anisotropic;
  builder.crossable = transmits && material.thin && (mayBeSmooth(material.roughness) || mayBeMatched(material.ior));
  builder.focuses = !material.unlit && isPolishedGlassOrMetal(material);
  const glass = anisotropic ? 'anisotropic' : 'isotropic';
  return builder.create(Layout.PrincipledMaterial, BxdfKind.Principled, {
    tables: packAlbedoTables(builder.packing, {
      distribution: 'ggx',
      glass: transmits && !material.thin ? glass : undefined,
      covered: coated || sheen,
      sheen,
    }),
    baseColor: builder.color(material.baseColor),
    metallic: builder.data(material.metallic),
    roughness: builder.data(material.roughness),
    ior: builder.data(material.ior),
    specular: builder.data(material.specular),
    specularColor: builder.color(material.specularColor),
    thin: material.thin,
    unlit: material.unlit,
    ...(transmits && { transmission: builder.data(material.transmission) }),
    ...(transmits && uses(material, material.dispersion) && { dispersion: builder.data(material.dispersion) }),
    ...(uses(material, material.diffuseTransmission) && {
      diffuseTransmission: builder.data(material.diffuseTransmission),
      diffuseTransmissionColor: builder.color(material.diffuseTransmissionColor),
    }),
    ...(coated && {
      clearcoat: builder.data(material.clearcoat),
      clearcoatRoughness: builder.data(material.clearcoatRoughness),
    }),
    ...(sheen && {
      sheenColor: builder.color(material.sheenColor),
      sheenRoughness: builder.data(material.sheenRoughness),
    }),
    ...(anisotropic && {
      anisotropy: builder.data(material.anisotropy),
      tangentMap: builder.data(material.tangentMap),
      tangentAngle: builder.data(material.tangentAngle),
    }),
    ...(uses(material, material.iridescence) && {
      iridescence: builder.data(material.iridescence),
      iridescenceIor: builder.data(material.iridescenceIor),
      iridescenceThickness: builder.data(material.iridescenceThickness),
    }),
  });
}

export const packPrincipled: Packer<'principled'> = (builder, material) => {
  const base = packBase(builder, material);
  if (!uses(material, material.clearcoat)) return base;
  // The coat and the base each tilt the surface's own normal.
  const { heap } = builder.packing;
  heap.write(Layout.Material, base, { tilt: packTilt(builder, material) });
  const top = heap.create(Layout.Material, { tilt: packTilt(builder, { normalMap: material.clearcoatNormalMap }) });
  builder.partTakesTilt = true;
  builder.parts += 2;
  return builder.create(Layout.PairMaterial, CompoundKind.Clearcoat, { first: top, second: base });
};
