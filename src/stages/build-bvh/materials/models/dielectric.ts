import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import { isPolished, type MaterialBuilder, type MaterialOf } from '../builder.js';
import { highlightFields } from '../highlight.js';
import { packSubsurface } from '../subsurface.js';

export function packDielectric(builder: MaterialBuilder, material: MaterialOf<'dielectric'>): Address {
  builder.focuses = isPolished(material.roughness);
  const highlight = highlightFields(builder, material);
  if (!material.refraction) return builder.create(Layout.HighlightMaterial, BxdfKind.Conductor, highlight);
  return builder.create(Layout.DielectricMaterial, BxdfKind.Dielectric, {
    ...highlight,
    transmittance: builder.color(material.transmittance),
    subsurface: packSubsurface(builder, material.subsurface),
  });
}
