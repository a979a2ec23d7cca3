import { IntegratorKind, Layout } from '../../runtime/layout.generated.js';
import type { Schedule } from '../schedule.js';

export const ao: Schedule<'ao'> = {
  hasPixelVariance: true,
  pack: ({ heap, unit }, { integrator: { samples, distance = Infinity, low, high, background } }) =>
    heap.create(Layout.AmbientOcclusion, {
      kind: IntegratorKind.Ao,
      samples,
      distance: distance * unit,
      low,
      high,
      background,
    }),
};
