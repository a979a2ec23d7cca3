// The fields that every material has. Each group wraps the kernel's material in another, if it changes anything.
import type { Material } from '../../../domain/scene/material.js';
import { matrixOf } from '../../../domain/scene/transform.js';
import type { Address } from '../../../runtime/heap.js';
import { BumpSlope, Layout, Model, NormalSpace } from '../../../runtime/layout.generated.js';
import { isAlways, type MaterialBuilder } from './builder.js';

const SLOPES = { world: BumpSlope.World, texel: BumpSlope.Texel, 'texel-tangent': BumpSlope.TexelTangent };
const SPACES = { tangent: NormalSpace.Tangent, world: NormalSpace.World, additive: NormalSpace.Additive };

export function packFilter(builder: MaterialBuilder, material: Material, inner: Address): Address {
  const [tint, opacity] = [material.tint, material.opacity].map((texture) =>
    texture && !isAlways(texture, 1) ? texture : undefined,
  );
  if (!tint && !opacity && material.twoSided) return inner;
  const innerCrossable = builder.crossable;
  builder.crossable ||= opacity !== undefined;
  return builder.create(Layout.FilteredMaterial, Model.Filtered, {
    inner,
    tint: builder.color(tint),
    opacity: builder.data(opacity),
    oneSided: !material.twoSided,
    innerCrossable,
  });
}

export function packTilt(builder: MaterialBuilder, { bump, normalMap }: Material, inner: Address): Address {
  if (!bump && !normalMap) return inner;
  // Even a constant map needs the surface's tangents.
  builder.textured = true;
  builder.uniform = false;
  return builder.create(Layout.TiltedMaterial, Model.Tilted, {
    inner,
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
