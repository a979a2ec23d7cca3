// What the Metropolis integrators share. A pass is one sample a pixel of direct light, and as many steps of the chains.
import { pixelCount } from '../../domain/tiles.js';
import type { Batch, Counters, Delta, RenderState, WorkUnit } from '../../domain/work.js';
import { ChainTask } from '../../runtime/layout.generated.js';
import { type Memory, rangesOf, splattingBatch, tileUnits } from '../schedule.js';
import { type ChainJob, type ChainPlan, planChains } from './plan.js';
import { rememberStartup, startupBatch } from './startup.js';
import { totalsOf } from './totals.js';

/** This many keep the threads busy. Each chain is run on its own, so the division changes no bit. */
const MAX_UNITS = 64;
const MIN_STEPS_PER_UNIT = 512;

function chainUnits(plan: ChainPlan, { memory, passes }: RenderState, passCount: number): Omit<WorkUnit, 'index'>[] {
  const { chains, steps, chainBytes } = plan;
  const perUnit = Math.ceil(Math.max(chains / MAX_UNITS, MIN_STEPS_PER_UNIT / steps));
  return rangesOf(chains, perUnit).map(({ first, count }) => {
    const input = new Uint8Array(memory.chains.subarray(first * chainBytes, (first + count) * chainBytes));
    const task = ChainTask.AdvanceChains;
    return { task, firstPass: passes, passCount, range: { first, count }, input, splats: true, returnsInput: true };
  });
}

function batch(job: ChainJob, state: RenderState, maxPasses: number): Batch {
  const plan = planChains(job);
  if (plan.chains === 0) return { units: tileUnits(job, state, maxPasses), passes: maxPasses };
  if (!state.memory.chains) return startupBatch(job, state.memory);
  const { passes } = splattingBatch(job, state, maxPasses);
  const units = [...chainUnits(plan, state, passes), ...tileUnits(job, state, passes)];
  return { units: units.map((unit, index) => ({ ...unit, index })), passes, shared: state.memory.importance };
}

function remember(job: ChainJob, { memory }: RenderState, done: Batch, deltas: readonly Delta[]): Memory {
  if (done.passes === 0) return rememberStartup(job, memory, done, deltas);
  const states = deltas.flatMap(({ payload }) => payload ?? []);
  return states.length === 0 ? memory : { ...memory, chains: new Uint8Array(Buffer.concat(states)) };
}

/** Each step splats one unit of the target function, whose integral the independent samples estimate. */
function splatScale(job: ChainJob, { memory }: RenderState): number {
  const [targetSum, sampleCount, steps] = totalsOf(job, memory);
  return steps > 0 ? ((targetSum / sampleCount) * pixelCount(job.film)) / steps : 0;
}

function warnings(job: ChainJob, { memory }: RenderState): string[] {
  const [targetSum, , steps] = totalsOf(job, memory);
  if (steps > 0 || targetSum === 0) return [];
  return ['no Markov chain found a path to start from, so indirect light is missing; raise integrator.startupSamples'];
}

function rates(counters: Counters): Counters {
  const shares = Object.entries(counters).flatMap(([name, tries]): [string, number][] => {
    if (name === 'manifoldWalks') return [['manifoldWalkSuccessRate', (counters.manifoldWalkSuccesses ?? 0) / tries]];
    if (!name.endsWith('Proposals')) return [];
    const mutation = name.slice(0, -'Proposals'.length);
    return [[`${mutation}AcceptanceRate`, (counters[`${mutation}Acceptances`] ?? 0) / tries]];
  });
  return Object.fromEntries(shares);
}

export const chainSchedule = {
  hasPixelVariance: false,
  tasks: Object.values(ChainTask),
  batch,
  remember,
  splatScale,
  warnings,
  rates,
};
