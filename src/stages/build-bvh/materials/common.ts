// The fields that every material has.
import type { Material } from '../../../domain/scene/material.js';
import { matrixOf } from '../../../domain/scene/transform.js';
import type { Address } from '../../../runtime/heap.js';
import { BumpSlope, Layout, NormalSpace } from '../../../runtime/layout.generated.js';
import { isAlways, type MaterialBuilder } from './builder.js';

const SLOPES = { world: BumpSlope.World, texel: BumpSlope.Texel, 'texel-tangent': BumpSlope.TexelTangent };
const SPACES = { tangent: NormalSpace.Tangent, world: NormalSpace.World, additive: NormalSpace.Additive };

export function packTilt(builder: MaterialBuilder, { bump, normalMap }: Pick<Material, 'bump' | 'normalMap'>): Address {
  if (!bump && !normalMap) return 0;
  // Even a constant map needs the surface's tangents.
  builder.textured = true;
  builder.uniform = false;
  return builder.packing.heap.create(Layout.Tilt, {
    unit: builder.packing.unit,
    ...(bump && { height: builder.data(bump.height), heightScale: bump.scale, slope: SLOPES[bump.slope] }),
    ...(normalMap && {
      normalMap: builder.data(normalMap.map),
      tangents: builder.data(normalMap.tangents),
      space: SPACES[normalMap.space],
      strength: normalMap.strength,
      toWorld: builder.packing.heap.createAffine(matrixOf(normalMap.transform)),
    }),
  });
}

export function packCommon(builder: MaterialBuilder, material: Material, address: Address): void {
  const [tint, opacity] = [material.tint, material.opacity].map((texture) =>
    texture && !isAlways(texture, 1) ? texture : undefined,
  );
  builder.packing.heap.write(Layout.Material, address, {
    tint: builder.color(tint),
    opacity: builder.data(opacity),
    tilt: builder.partTakesTilt ? 0 : packTilt(builder, material),
    oneSided: !material.twoSided && !builder.crossable,
  });
  builder.crossable ||= opacity !== undefined;
}
