import type { Address } from '../../../../runtime/heap.js';
import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import type { MaterialBuilder } from '../builder.js';

export function packInvisible(builder: MaterialBuilder): Address {
  builder.crossable = true;
  return builder.create(Layout.Material, BxdfKind.Invisible, {});
}
