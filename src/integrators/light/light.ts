import { IntegratorKind, Layout } from '../../runtime/layout.generated.js';
import { type Schedule, splattingBatch } from '../schedule.js';
import { strayLightWarnings, transportFields } from '../transport.js';

export const light: Schedule<'light'> = {
  hasPixelVariance: false,
  batch: splattingBatch,
  pack(packing, { integrator }) {
    return packing.heap.create(Layout.PathTracer, {
      ...transportFields(integrator),
      kind: IntegratorKind.Light,
      splats: true,
      lightSampling: true,
      specularFirst: true,
    });
  },
  warnings: (job, state) => strayLightWarnings(job, state, 'the picture differs from the path tracer’s'),
};
