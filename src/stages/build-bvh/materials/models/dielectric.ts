import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import { isPolished, type Packer } from '../builder.js';
import { highlightFields, packMultipleScattering } from '../highlight.js';
import { packSubsurface } from '../subsurface.js';

export const packDielectric: Packer<'dielectric'> = (builder, material) => {
  builder.focuses = isPolished(material.roughness);
  const highlight = { ...highlightFields(builder, material), tables: packMultipleScattering(builder, material) };
  if (!material.refraction) return builder.create(Layout.HighlightMaterial, BxdfKind.Conductor, highlight);
  return builder.create(Layout.DielectricMaterial, BxdfKind.Dielectric, {
    ...highlight,
    transmittance: builder.color(material.transmittance),
    subsurface: packSubsurface(builder, material.subsurface),
  });
};
