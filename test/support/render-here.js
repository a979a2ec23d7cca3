import { EMPTY_STATE, reconstruct, sampleStreams, splat } from 'lumenflow';
import { firstJob, loggingContext } from '../../dist/pipeline/replay.js';
import { scheduleOf } from '../../dist/stages/integrators/table.js';
import { ReusedBuffer } from '../../dist/stages/kernel/reused-buffer.js';
import { Tracer } from '../../dist/stages/trace.js';

/** The frame that `render` gives, with its warnings, made on this thread: a tiny render costs less than a worker. */
export async function renderHere(scene, { spp, ...options }) {
  const warnings = [];
  const { world, job } = await firstJob(scene, { ...options, onWarning: ({ message }) => warnings.push(message) });
  const tracer = new Tracer(world.packing.heap);
  const blob = new ReusedBuffer(world.packing.heap);
  const context = { ...loggingContext(world, job), logging: false };
  let state = EMPTY_STATE;
  while (state.passes < spp) {
    const batch = sampleStreams(job, state, spp - state.passes);
    const shared = { shared: blob.fill(batch.shared), sharedBytes: batch.shared?.length ?? 0 };
    const deltas = batch.units.map((unit) => tracer.trace(unit, { ...context, ...shared }));
    state = splat(job, state, batch, deltas);
  }
  warnings.push(...(scheduleOf(job).warnings?.(job, state) ?? []));
  return { ...reconstruct(job, state), warnings: warnings.join('\n') };
}
