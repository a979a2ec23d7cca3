import { usesSubsurface } from '../../domain/scene/uses-subsurface.js';
import type { Address } from '../../runtime/heap.js';
import { IntegratorKind, Layout } from '../../runtime/layout.generated.js';
import type { Packing } from '../../runtime/packing.js';
import type { RecordValues } from '../../runtime/record.js';
import { bidirectionalFields } from '../bdpt/bdpt.js';
import { transportFields } from '../transport.js';
import { type ChainJob, planChains } from './plan.js';

/** Packs the kernel's `Metropolis`. `own` are the fields that only one of the integrators has. */
export function packChains(packing: Packing, job: ChainJob, own: RecordValues<typeof Layout.Metropolis>): Address {
  const { heap, warn } = packing;
  const { integrator, film } = job;
  const { kind, steps, chainBytes, directDepth, minSegments, maxSegments } = planChains(job);
  // A step below the surface adds nothing to a path's depth, but it is an edge of the strategy that a chain chooses.
  const maxEdges = usesSubsurface(packing.loaded.scene) ? 2 * maxSegments - 1 : maxSegments;
  if (film.clamp !== undefined) {
    warn({ field: 'film.clamp', message: `limits only the light that ${integrator.type} leaves to the path tracer` });
  }
  const lightSampling = integrator.type !== 'pssmlt' || integrator.lightSampling;
  const all = transportFields(integrator);
  const indirect = { ...integrator, minDepth: Math.max(integrator.minDepth, directDepth + 1) };
  const strategies = { ...bidirectionalFields(indirect), directSampling: lightSampling };
  const maxDepth = Math.min(all.maxDepth ?? directDepth, directDepth);
  return heap.create(Layout.Metropolis, {
    ...{ kind: IntegratorKind.Metropolis, chainKind: kind, steps, chainBytes, minSegments, maxSegments: maxEdges },
    direct: heap.create(Layout.PathTracer, { ...all, lightSampling, maxDepth }),
    indirect: heap.create(Layout.PathTracer, { ...transportFields(indirect), lightSampling }),
    allStrategies: heap.create(Layout.Bidirectional, strategies),
    oneStrategy: heap.create(Layout.Bidirectional, { ...strategies, rouletteDepth: maxSegments + 1 }),
    ...own,
  });
}

/** Packs the settings of `pssmlt` and `mmlt`. */
export function packPrimaryChains(packing: Packing, job: ChainJob, stepSize: number, largeStep: number): Address {
  if (largeStep === 0) {
    packing.warn({
      field: 'integrator.largeStep',
      message: 'is 0, so a chain may never leave the light that it starts in, and the picture may not converge',
    });
  }
  // A step this large is as good as a large step already, and a far larger one would round to a whole number.
  return packChains(packing, job, { stepSize: Math.min(stepSize, 4), largeStep });
}
