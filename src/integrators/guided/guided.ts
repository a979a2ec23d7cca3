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
import { fieldOf } from './field.js';
import { iterationPlan } from './iterations.js';
import { DECAY, pooled } from './samples.js';

/** Each half of an iteration is cut into about this many units. */
const UNITS = 64;
const MIN_BLOCKS_PER_UNIT = 8;
const MIN_CELLS_PER_UNIT = 16;
/** More than any iteration has blocks. */
const STREAMS_PER_ITERATION = 2 ** 20;
const NOTHING = new Uint8Array(0);

type Memory = Partial<Record<'progress' | 'field' | 'samples' | 'tree' | 'counts', Uint8Array>>;

/** Raise it whenever the records in `Memory` change. */
const LAYOUT = 2;

interface Progress {
  /** Those that are finished. */
  readonly iterations: number;
  /** The weight below which the next one's samples would be thinned out anyway. */
  readonly threshold: number;
  /** How many training paths the samples stand for. */
  readonly paths: number;
}

const numbersIn = (progress: Uint8Array = NOTHING): Float64Array => new Float64Array(new Uint8Array(progress).buffer);

function progressOf({ progress }: Memory): Progress {
  const [iterations = 0, threshold = 0, paths = 0] = numbersIn(progress);
  return { iterations, threshold, paths };
}

const packProgress = ({ iterations, threshold, paths }: Progress): Uint8Array =>
  new Uint8Array(Float64Array.of(iterations, threshold, paths, LAYOUT).buffer);

/** A checkpoint's guide may have an older layout. It is then trained again, which leaves the finished passes good. */
const usable = (memory: Memory): Memory => (numbersIn(memory.progress)[3] === LAYOUT ? memory : {});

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

function fittingBatch({ counts = NOTHING, samples = NOTHING, field }: Memory): Batch {
  const sizes = new Int32Array(new Uint8Array(counts).buffer);
  let end = 0;
  const units = unitsOver(GuidedTask.Fit, sizes.length, MIN_CELLS_PER_UNIT).map((unit) => {
    const own = sizes.slice(unit.range.first, unit.range.first + unit.range.count);
    const start = end;
    end += Layout.TrainingSample.size * own.reduce((sum, size) => sum + size, 0);
    return { ...unit, input: Buffer.concat([samples.subarray(start, end), new Uint8Array(own.buffer)]) };
  });
  return { units, passes: 0, shared: field };
}

const payloadsOf = (deltas: readonly Delta[]): Uint8Array[] => deltas.map(({ payload }) => payload ?? NOTHING);

function afterTraining(job: Job, memory: Memory, deltas: readonly Delta[]): RenderState['memory'] {
  const { iterations, paths } = progressOf(memory);
  const { columns, rows, pathsPerBlock, capacity } = iterationPlan(job.film, iterations);
  const pool = pooled(memory.samples ?? NOTHING, payloadsOf(deltas), capacity);
  const cells = cellsOf(pool);
  const progress = packProgress({
    iterations: iterations + 1,
    threshold: pool.threshold,
    paths: DECAY * paths + columns * rows * pathsPerBlock,
  });
  return cells.counts.length > 0 ? { ...memory, ...cells, progress } : { progress };
}

export const guided: Schedule<'guided'> = {
  hasPixelVariance: true,
  tasks: Object.values(GuidedTask),
  pack: ({ heap }, { integrator }) =>
    heap.create(Layout.PathTracer, { ...pathFields(integrator), kind: IntegratorKind.Guided }),

  batch(job, state, maxPasses) {
    const memory = usable(state.memory);
    if (memory.tree) return fittingBatch(memory);
    const passes = Math.min(maxPasses, iterationPlan(job.film, progressOf(memory).iterations).pass - state.passes);
    return passes > 0
      ? { units: tileUnits(job, state, passes), passes, shared: memory.field }
      : trainingBatch(job, memory);
  },

  remember(job, state, batch, deltas) {
    if (batch.passes > 0) return state.memory;
    const memory = usable(state.memory);
    const { progress = NOTHING, samples = NOTHING, tree } = memory;
    if (!tree) return afterTraining(job, memory, deltas);
    return { progress, samples, field: fieldOf(tree, payloadsOf(deltas), samples, progressOf(memory).paths) };
  },
};
