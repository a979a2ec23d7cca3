import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';
import { highlightFields } from '../highlight.js';

export const packGlossy: Packer<'glossy'> = (builder, material) =>
  builder.create(Layout.GlossyMaterial, BxdfKind.Glossy, {
    ...highlightFields(builder, material),
    albedo: builder.color(material.albedo),
    coupled: material.coupled,
  });
