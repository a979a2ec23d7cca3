import { EMPTY_STATE, jobOf, reconstruct, sampleStreams, splat } from 'lumenflow';
import { Heap } from '../../dist/runtime/heap.js';
import { ReusedBuffer } from '../../dist/runtime/reused-buffer.js';
import { Tracer } from '../../dist/stages/trace.js';
import { loggingContext } from '../../dist/tools/replay.js';
import { bitsOf } from '../support/frames.js';

/** The bits of two passes over a world, traced on this thread with an allocator of its own. */
export function pictureOf(world, job = jobOf(world)) {
  const context = { ...loggingContext(world, job), logging: false };
  const heap = new Heap({ memory: world.packing.heap.memory });
  const [tracer, shared] = [new Tracer(heap), new ReusedBuffer(heap)];
  let state = EMPTY_STATE;
  while (state.passes < 2) {
    const batch = sampleStreams(job, state, 2 - state.passes);
    const inputs = { ...context, shared: shared.fill(batch.shared), sharedBytes: batch.shared?.length ?? 0 };
    const deltas = batch.units.map((unit) => tracer.trace(unit, inputs));
    state = splat(job, state, batch, deltas);
  }
  return bitsOf(reconstruct(job, state));
}
