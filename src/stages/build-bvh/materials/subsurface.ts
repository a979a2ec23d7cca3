import type { Address } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from './builder.js';

export function packSubsurface(builder: MaterialBuilder, subsurface: MaterialOf<'disney'>['subsurface']): Address {
  if (subsurface === undefined) return 0;
  return builder.packing.heap.create(Layout.SubsurfaceParameters, {
    distance: builder.data(subsurface.distance),
    albedo: builder.color(subsurface.albedo),
    ior: builder.data(subsurface.ior),
    unit: builder.packing.unit,
  });
}
