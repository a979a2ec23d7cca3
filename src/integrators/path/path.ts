import type { IntegratorOf } from '../../domain/scene/integrator.js';
import { IntegratorKind, Layout } from '../../runtime/layout.generated.js';
import type { RecordValues } from '../../runtime/record.js';
import type { Schedule } from '../schedule.js';
import { depthLimit, transportFields } from '../transport.js';

/** The fields of the kernel's `PathTracer`, but for its kind. */
export function pathFields(options: IntegratorOf<'path' | 'guided'>): RecordValues<typeof Layout.PathTracer> {
  const { specularDepth, lightSampling } = options;
  return { ...transportFields(options), specularDepth: depthLimit(specularDepth), lightSampling };
}

export const path: Schedule<'path'> = {
  hasPixelVariance: true,
  pack: ({ heap }, { integrator }) =>
    heap.create(Layout.PathTracer, { ...pathFields(integrator), kind: IntegratorKind.Path }),
};
