import { CompoundKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

export const packTwoFaced: Packer<'two-faced'> = (builder, material) => {
  const [front, back] = [builder.part(material.front), builder.part(material.back)];
  if (builder.crossable)
    builder.packing.warn({ message: 'no light passes the faces of a two-faced material; give the whole an opacity' });
  builder.crossable = false;
  return builder.create(Layout.PairMaterial, CompoundKind.TwoFaced, { first: front.address, second: back.address });
};
