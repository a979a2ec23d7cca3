import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';
import { highlightFields } from '../highlight.js';

export const packCookTorrance: Packer<'cook-torrance'> = (builder, material) =>
  builder.create(Layout.GlossyMaterial, BxdfKind.Glossy, {
    ...highlightFields(builder, { ...material, distribution: 'grooved' }),
    albedo: builder.color(material.albedo),
    coupled: false,
  });
