import { CompoundKind, Layout } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

export const packTwoFaced: Packer<'two-faced'> = (builder, material) => {
  const [front, back] = [builder.part(material.front), builder.part(material.back)];
  const warn = (message: string): void => builder.packing.warn({ message });
  if (back.emission) warn('the back of a two-faced material does not emit; give the whole a two-sided emission');
  if (builder.crossable) warn('no light passes the faces of a two-faced material; give the whole an opacity');
  builder.emission = front.emission;
  builder.crossable = false;
  return builder.create(Layout.PairMaterial, CompoundKind.TwoFaced, { first: front.address, second: back.address });
};
