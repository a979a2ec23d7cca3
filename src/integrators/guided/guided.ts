/**
 * Path guiding. Iterations come before fixed passes, and each is two batches: training paths report where they found
 * light, and then the cells of a new tree are fitted to all that is known. Training paths add nothing to the film, so
 * every pass counts equally and none depends on its own numbers.
 */
import type { Batch, Delta, Job, RenderState, WorkUnit } from '../../domain/work.js';
import { GuidedTask, IntegratorKind, Layout } from '../../runtime/layout.generated.js';
import { type RecordLayout, type RecordValues, writeRecord } from '../../runtime/record.js';
import { pathFields } from '../path/path.js';
import { rangesOf, type Schedule, tileUnits } from '../schedule.js';
import { cellsOf } from './cells.js';
import { iterationPlan } from './iterations.js';
import { pooled } from './samples.js';

/** Each half of an iteration is cut into about this many units. */
const UNITS = 64;
const MIN_BLOCKS_PER_UNIT = 4;
const MIN_CELLS_PER_UNIT = 16;
/** More than any iteration has blocks. */
const STREAMS_PER_ITERATION = 2 ** 20;
const NOTHING = new Uint8Array(0);

type Memory = Partial<Record<'progress' | 'field' | 'samples' | 'tree' | 'counts', Uint8Array>>;

/** Iterations finished, and the weight below which the next one's samples would be thinned out anyway. */
function progressOf({ progress }: Memory): { iterations: number; threshold: number } {
  const [iterations, threshold] = progress ? new Float64Array(new Uint8Array(progress).buffer) : [0, 0];
  return { iterations, threshold };
}

const packProgress = (iterations: number, threshold: number): Uint8Array =>
  new Uint8Array(Float64Array.of(iterations, threshold).buffer);

function bytesOf<L extends RecordLayout>(layout: L, values: RecordValues<L>): Uint8Array {
  const data = new DataView(new ArrayBuffer(layout.size));
  writeRecord(data, layout, 0, values);
  return new Uint8Array(data.buffer);
}

function unitsOver(task: number, total: number, minSize: number): (WorkUnit & Required<Pick<WorkUnit, 'range'>>)[] {
  const size = Math.max(minSize, Math.ceil(total / UNITS));
  return rangesOf(total, size).map((range, index) => ({ index, task, firstPass: 0, passCount: 0, range }));
}

function trainingBatch(job: Job, memory: Memory): Batch {
  const { iterations, threshold } = progressOf(memory);
  const { columns, rows, pathsPerBlock } = iterationPlan(job.film, iterations);
  const firstStream = iterations * STREAMS_PER_ITERATION;
  const input = bytesOf(Layout.Iteration, { firstStream, columns, rows, pathsPerBlock, threshold });
  const units = unitsOver(GuidedTask.Train, columns * rows, MIN_BLOCKS_PER_UNIT);
  return { units: units.map((unit) => ({ ...unit, input })), passes: 0, shared: memory.field };
}

function fittingBatch({ counts = NOTHING, samples = NOTHING }: Memory): Batch {
  const sizes = new Int32Array(new Uint8Array(counts).buffer);
  let end = 0;
  const units = unitsOver(GuidedTask.Fit, sizes.length, MIN_CELLS_PER_UNIT).map((unit) => {
    const own = sizes.slice(unit.range.first, unit.range.first + unit.range.count);
    const start = end;
    end += Layout.TrainingSample.size * own.reduce((sum, size) => sum + size, 0);
    return { ...unit, input: Buffer.concat([samples.subarray(start, end), new Uint8Array(own.buffer)]) };
  });
  return { units, passes: 0 };
}

const payloadsOf = (deltas: readonly Delta[]): Uint8Array[] => deltas.map(({ payload }) => payload ?? NOTHING);

function afterTraining(job: Job, memory: Memory, deltas: readonly Delta[]): RenderState['memory'] {
  const { iterations } = progressOf(memory);
  const pool = pooled(memory.samples ?? NOTHING, payloadsOf(deltas), iterationPlan(job.film, iterations).capacity);
  const cells = cellsOf(pool);
  const progress = packProgress(iterations + 1, pool.threshold);
  return cells.counts.length > 0 ? { ...cells, progress } : { progress };
}

export const guided: Schedule<'guided'> = {
  estimatesNoise: true,
  tasks: Object.values(GuidedTask),
  pack: ({ heap }, { integrator }) =>
    heap.create(Layout.PathTracer, { ...pathFields(integrator), kind: IntegratorKind.Guided }),

  batch(job, state, maxPasses) {
    const memory: Memory = state.memory;
    if (memory.tree) return fittingBatch(memory);
    const passes = Math.min(maxPasses, iterationPlan(job.film, progressOf(memory).iterations).pass - state.passes);
    return passes > 0
      ? { units: tileUnits(job, state, passes), passes, shared: memory.field }
      : trainingBatch(job, memory);
  },

  remember(job, { memory }, batch, deltas) {
    if (batch.passes > 0) return memory;
    if (!memory.tree) return afterTraining(job, memory, deltas);
    const { progress, samples, tree } = memory;
    return { progress, samples, field: Buffer.concat([tree, ...payloadsOf(deltas)]) };
  },
};
