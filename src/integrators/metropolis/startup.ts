// Start-up (Veach 1997, section 11.3.1) runs whenever there are no chains. It makes the importance map if there is to
// be one, estimates the integral of the target function, and draws the chains' seeds.
import { total } from '../../domain/total.js';
import type { Batch, Delta, WorkUnit } from '../../domain/work.js';
import { ChainKind, ChainStatus, ChainTask, ImportanceGrid, Layout } from '../../runtime/layout.generated.js';
import { writeRecord } from '../../runtime/record.js';
import { type Memory, rangesOf } from '../schedule.js';
import { type ChainJob, type ChainPlan, planChains } from './plan.js';
import { encodeTotals } from './totals.js';

const SAMPLES_PER_UNIT = 4096;
/** A single path is cheaper than a sample of all strategies, and more often dark. */
const PATHS_PER_SAMPLE = 4;
/** Of the picture's mean: a darker part gets no more attention than one that is this bright. */
const DARKEST_SHARE = 0.1;

/** These chains' candidates for seeds estimate the integral too. */
const seedsAreSamples = ({ kind }: ChainPlan): boolean =>
  kind === ChainKind.Unidirectional || kind === ChainKind.Bidirectional;

function unitsOf(task: number, total: number): Omit<WorkUnit, 'index'>[] {
  return rangesOf(total, SAMPLES_PER_UNIT).map((range) => ({ task, firstPass: 0, passCount: 1, range }));
}

const needsMap = ({ integrator }: ChainJob, memory: Memory): boolean => integrator.twoStage && !memory.importance;

export function startupBatch(job: ChainJob, memory: Memory): Batch {
  const plan = planChains(job);
  const survey = unitsOf(ChainTask.SurveyFilm, plan.startupSamples);
  const seeding = seedsAreSamples(plan)
    ? unitsOf(ChainTask.WeighSeeds, plan.startupSamples)
    : [...survey, ...unitsOf(ChainTask.WeighSeeds, PATHS_PER_SAMPLE * plan.startupSamples)];
  const units = (needsMap(job, memory) ? survey : seeding).map((unit, index) => ({ ...unit, index }));
  return { units, passes: 0, shared: memory.importance };
}

/** The payloads of one task's units, end to end. */
function payloadOf(task: number, { units }: Batch, deltas: readonly Delta[]): ArrayBuffer {
  const pieces = deltas.flatMap(({ index, payload }) => (units[index].task === task && payload ? [payload] : []));
  return new Uint8Array(Buffer.concat(pieces)).buffer;
}

/** One over the brightness about each cell, so that dark parts get as many visits as bright ones. */
function importanceMap(surveys: Float64Array): Float32Array {
  const side = ImportanceGrid.Side;
  const cells = new Float64Array(side * side);
  for (const [at, target] of surveys.entries()) cells[at % cells.length] += target;
  const mean = total(cells) / cells.length;
  const near = (at: number): number[] => [Math.max(0, at - 1), at, at, Math.min(side - 1, at + 1)];
  return Float32Array.from(cells, (_, cell) => {
    const around = near(Math.floor(cell / side)).flatMap((y) => near(cell % side).map((x) => cells[y * side + x]));
    return mean > 0 ? 1 / Math.max(total(around) / around.length / mean, DARKEST_SHARE) : 1;
  });
}

/** Systematic resampling: each candidate seeds its share of the chains, to within one. */
function seededChains({ chains, chainBytes }: ChainPlan, targets: Float32Array): Uint8Array {
  const states = new Uint8Array(chains * chainBytes);
  const data = new DataView(states.buffer);
  const spacing = total(targets) / chains;
  let chain = 0;
  let cumulative = 0;
  for (const [seedIndex, target] of targets.entries()) {
    cumulative += target;
    for (; chain < chains && (chain + 0.5) * spacing < cumulative; chain++) {
      writeRecord(data, Layout.Chain, chain * chainBytes, { status: ChainStatus.Seeded, seedIndex });
    }
  }
  return states;
}

export function rememberStartup(job: ChainJob, memory: Memory, batch: Batch, deltas: readonly Delta[]): Memory {
  const plan = planChains(job);
  const surveys = new Float64Array(payloadOf(ChainTask.SurveyFilm, batch, deltas));
  if (needsMap(job, memory)) return { importance: new Uint8Array(importanceMap(surveys).buffer) };
  const targets = new Float32Array(payloadOf(ChainTask.WeighSeeds, batch, deltas));
  // When chains are seeded again, the totals count these very samples already.
  const totals =
    memory.totals ?? encodeTotals([total(seedsAreSamples(plan) ? targets : surveys), plan.startupSamples, 0]);
  return { ...memory, totals, chains: seededChains(plan, targets) };
}
