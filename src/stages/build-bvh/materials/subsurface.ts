import type { Address } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { MaterialBuilder, MaterialOf } from './builder.js';

export function packSubsurface(builder: MaterialBuilder, subsurface: MaterialOf<'disney'>['subsurface']): Address {
  if (subsurface === undefined) return 0;
  // Each integrator chooses between diffusion and its stand-in, so the lookup cannot be made ahead.
  builder.uniform = false;
  return builder.packing.heap.create(Layout.SubsurfaceParameters, {
    distance: builder.data(subsurface.distance),
    albedo: builder.color(subsurface.albedo),
    ior: builder.data(subsurface.ior),
    unit: builder.packing.unit,
  });
}
