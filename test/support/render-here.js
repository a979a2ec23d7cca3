import { EMPTY_STATE, reconstruct, sampleStreams, splat } from 'lumenflow';
import { channelsOf } from '../../dist/domain/channels.js';
import { scheduleOf } from '../../dist/integrators/table.js';
import { ReusedBuffer } from '../../dist/runtime/reused-buffer.js';
import { estimateNoise } from '../../dist/stages/noise/estimate.js';
import { passesUntilSnapshot, withSnapshot } from '../../dist/stages/noise/snapshots.js';
import { Tracer } from '../../dist/stages/trace.js';
import { firstJob, loggingContext } from '../../dist/tools/replay.js';

/**
 * Builds the scene, and returns a function that renders it on this thread, as a worker costs more than a small render.
 * That gives the frame with its `warnings`, its `counters` and, with the option `noise`, a function for that estimate.
 */
export async function rendererHere(scene, options) {
  const warnings = [];
  const { world, job: first } = await firstJob(scene, {
    ...options,
    onWarning: ({ message }) => warnings.push(message),
  });
  const tracer = new Tracer(world.packing.heap);
  const blob = new ReusedBuffer(world.packing.heap);
  return (spp, seed = first.sampler.seed) => {
    const job = { ...first, sampler: { ...first.sampler, seed } };
    const context = { ...loggingContext(world, job), channels: channelsOf(job), logging: false };
    let state = EMPTY_STATE;
    while (state.passes < spp) {
      if (options?.noise) state = withSnapshot(job, state);
      const untilSnapshot = options?.noise ? passesUntilSnapshot(state.passes) : Infinity;
      const batch = sampleStreams(job, state, Math.min(spp - state.passes, untilSnapshot));
      const shared = { shared: blob.fill(batch.shared), sharedBytes: batch.shared?.length ?? 0 };
      const deltas = batch.units.map((unit) => tracer.trace(unit, { ...context, ...shared }));
      state = splat(job, state, batch, deltas);
    }
    return {
      ...reconstruct(job, state),
      counters: state.counters,
      warnings: [...warnings, ...(scheduleOf(job).warnings?.(job, state) ?? [])].join('\n'),
      noise: () => estimateNoise(job, state),
    };
  };
}

/** What `render` gives. */
export const renderHere = async (scene, { spp, ...options }) => (await rendererHere(scene, options))(spp);
