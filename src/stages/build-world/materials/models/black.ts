import type { Address } from '../../../kernel/heap.js';
import { Layout, Model } from '../../../kernel/layout.generated.js';
import type { MaterialBuilder } from '../builder.js';

export function packBlack(builder: MaterialBuilder): Address {
  return builder.create(Layout.Material, Model.Black, {});
}
