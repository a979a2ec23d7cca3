import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

export const packLambert: Packer<'lambert'> = (builder, material) =>
  builder.create(Layout.LambertMaterial, BxdfKind.Lambert, { albedo: builder.color(material.albedo) });
