import { IntegratorKind, Layout } from '../../runtime/layout.generated.js';
import type { Schedule } from '../schedule.js';
import { depthLimit, someMaterial } from '../transport.js';

export const whitted: Schedule<'whitted'> = {
  hasPixelVariance: true,
  pack: ({ heap, loaded }, { integrator: { maxDepth, shadowSamples } }) =>
    heap.create(Layout.WhittedTracer, {
      kind: IntegratorKind.Whitted,
      maxDepth: depthLimit(maxDepth),
      shadowSamples,
      hasDissolves: someMaterial(loaded.scene, (part) => part.type === 'blinn-phong' && part.dissolve < 1),
    }),
};
