import { EMPTY_STATE, reconstruct, sampleStreams, splat } from 'lumenflow';
import { scheduleOf } from '../../dist/integrators/table.js';
import { ReusedBuffer } from '../../dist/runtime/reused-buffer.js';
import { Tracer } from '../../dist/stages/trace.js';
import { firstJob, loggingContext } from '../../dist/tools/replay.js';

/**
 * Builds the scene, and returns a function that renders it on this thread, as a worker costs more than a small render.
 * That gives the frames of `rounds` equal rounds, each with its warnings and counters.
 */
export async function rendererHere(scene, options) {
  const warnings = [];
  const { world, job: first } = await firstJob(scene, {
    ...options,
    onWarning: ({ message }) => warnings.push(message),
  });
  const tracer = new Tracer(world.packing.heap);
  const blob = new ReusedBuffer(world.packing.heap);
  return (rounds, spp, seed = first.sampler.seed) => {
    const job = { ...first, sampler: { ...first.sampler, seed } };
    const context = { ...loggingContext(world, job), logging: false };
    let state = EMPTY_STATE;
    return Array.from({ length: rounds }, (_, round) => {
      const end = (spp * (round + 1)) / rounds;
      while (state.passes < end) {
        const batch = sampleStreams(job, state, end - state.passes);
        const shared = { shared: blob.fill(batch.shared), sharedBytes: batch.shared?.length ?? 0 };
        const deltas = batch.units.map((unit) => tracer.trace(unit, { ...context, ...shared }));
        state = splat(job, state, batch, deltas);
      }
      const own = scheduleOf(job).warnings?.(job, state) ?? [];
      return { ...reconstruct(job, state), counters: state.counters, warnings: [...warnings, ...own].join('\n') };
    });
  };
}

export const roundsHere = async (scene, rounds, { spp, ...options }) =>
  (await rendererHere(scene, options))(rounds, spp);

/** What `render` gives. */
export const renderHere = async (scene, options) => (await roundsHere(scene, 1, options))[0];
