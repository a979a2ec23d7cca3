import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

export const packInvisible: Packer<'invisible'> = (builder) => {
  builder.crossable = true;
  return builder.create(Layout.Material, BxdfKind.Invisible, {});
};
