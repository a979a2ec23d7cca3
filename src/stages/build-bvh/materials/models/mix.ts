import { CompoundKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

export const packMix: Packer<'mix'> = (builder, material) => {
  const [first, second] = [builder.part(material.first), builder.part(material.second)];
  return builder.create(Layout.PairMaterial, CompoundKind.Mix, {
    first: first.address,
    second: second.address,
    ratio: builder.data(material.ratio),
  });
};
