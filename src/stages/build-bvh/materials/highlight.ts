import { isAnisotropic } from '../../../domain/scene/material.js';
import type { Texture } from '../../../domain/scene/texture.js';
import type { Address } from '../../../runtime/heap.js';
import { FacetDistribution, FresnelTerm, type Layout } from '../../../runtime/layout.generated.js';
import type { RecordValues } from '../../../runtime/record.js';
import { packAlbedoTables } from './albedo-tables.js';
import { grey, type MaterialBuilder, type MaterialOf } from './builder.js';

const DISTRIBUTIONS = {
  ggx: FacetDistribution.Ggx,
  beckmann: FacetDistribution.Beckmann,
  phong: FacetDistribution.Phong,
  grooved: FacetDistribution.Grooved,
};

const FRESNEL_TERMS = {
  none: FresnelTerm.None,
  schlick: FresnelTerm.Schlick,
  dielectric: FresnelTerm.Dielectric,
  exact: FresnelTerm.Conductor,
};

/** By default, a smooth dielectric's. */
interface Highlight {
  readonly specular: Texture;
  readonly fresnel?: keyof typeof FRESNEL_TERMS;
  readonly ior?: Texture;
  readonly k?: Texture;
  readonly distribution?: keyof typeof DISTRIBUTIONS;
  readonly roughness?: Texture;
  readonly roughnessV?: Texture;
  readonly tangentMap?: Texture;
  readonly tangentAngle?: Texture;
}

export function highlightFields(
  builder: MaterialBuilder,
  highlight: Highlight,
): RecordValues<typeof Layout.HighlightMaterial> {
  const { fresnel = 'dielectric', distribution = 'ggx', roughness = grey(0), roughnessV } = highlight;
  const anisotropic = isAnisotropic(highlight);
  builder.oriented ||= anisotropic;
  return {
    specular: builder.color(highlight.specular),
    fresnel: FRESNEL_TERMS[fresnel],
    ior: builder.data(highlight.ior),
    k: builder.data(highlight.k),
    distribution: DISTRIBUTIONS[distribution],
    roughness: builder.data(roughness),
    ...(anisotropic && {
      roughnessV: builder.data(roughnessV),
      tangentMap: builder.data(highlight.tangentMap),
      tangentAngle: builder.data(highlight.tangentAngle),
    }),
  };
}

/** The tables for a material's `multipleScattering`; 0 if it is off. */
export function packMultipleScattering(
  builder: MaterialBuilder,
  material: MaterialOf<'conductor' | 'dielectric'>,
): Address {
  if (!material.multipleScattering) return 0;
  const facets = isAnisotropic(material) ? 'anisotropic' : 'isotropic';
  return packAlbedoTables(builder.packing, {
    distribution: material.distribution === 'ggx' ? 'ggx' : 'beckmann',
    glass: material.type === 'dielectric' && material.refraction ? facets : undefined,
  });
}
