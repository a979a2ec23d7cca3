import { IntegratorKind, Layout } from '../kernel/layout.generated.js';
import type { Schedule } from './schedule.js';
import { depthLimit, transportFields } from './transport.js';

export const path: Schedule<'path'> = {
  estimatesNoise: true,
  pack: ({ heap }, { integrator }) =>
    heap.create(Layout.PathTracer, {
      ...transportFields(integrator),
      kind: IntegratorKind.Path,
      subsurface: true,
      specularDepth: depthLimit(integrator.specularDepth),
      lightSampling: integrator.lightSampling,
    }),
};
