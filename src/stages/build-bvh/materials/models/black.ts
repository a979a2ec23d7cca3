import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

export const packBlack: Packer<'black'> = (builder) => builder.create(Layout.Material, BxdfKind.Invisible, {});
