import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';
import { highlightFields } from '../highlight.js';

export const packMirror: Packer<'mirror'> = (builder, material) => {
  builder.focuses = true;
  const highlight = highlightFields(builder, { specular: material.specular, fresnel: 'none' });
  return builder.create(Layout.HighlightMaterial, BxdfKind.Conductor, highlight);
};
