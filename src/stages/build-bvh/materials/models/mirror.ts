import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from '../builder.js';
import { highlightFields } from '../highlight.js';

export function packMirror(builder: MaterialBuilder, material: MaterialOf<'mirror'>): Address {
  builder.focuses = true;
  const highlight = highlightFields(builder, { specular: material.specular, fresnel: 'none' });
  return builder.create(Layout.HighlightMaterial, BxdfKind.Conductor, highlight);
}
