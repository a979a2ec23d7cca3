// The sums that turn the chains' splats into radiance. Each chain's state begins with its own, as three doubles, and
// `memory.totals` holds those of start-up and of any chains that have been retired.
import type { Memory } from '../schedule.js';
import { type ChainJob, planChains } from './plan.js';

/** The target function summed over independent samples, the number of those samples, and the chains' steps. */
type Totals = readonly [targetSum: number, sampleCount: number, steps: number];

export const encodeTotals = (totals: Totals): Uint8Array => new Uint8Array(Float64Array.from(totals).buffer);

function addTotals([targetSum, sampleCount, steps]: Totals, bytes: Uint8Array, offset: number): Totals {
  const data = new DataView(bytes.buffer, bytes.byteOffset + offset);
  return [
    targetSum + data.getFloat64(0, true),
    sampleCount + data.getFloat64(8, true),
    steps + data.getFloat64(16, true),
  ];
}

export function totalsOf(job: ChainJob, { totals, chains }: Memory): Totals {
  let sums: Totals = totals ? addTotals([0, 0, 0], totals, 0) : [0, 0, 0];
  if (!chains) return sums;
  // The stride is not taken from the plan, because a state of checkpoint version 1 has another size.
  const stride = chains.length / planChains(job).chains;
  for (let offset = 0; offset < chains.length; offset += stride) sums = addTotals(sums, chains, offset);
  return sums;
}

/** Drops the chains, so that they are seeded again, and keeps all that gives their splats the right brightness. */
export function retireChains(job: ChainJob, memory: Memory): Memory {
  const { chains, ...rest } = memory;
  return chains ? { ...rest, totals: encodeTotals(totalsOf(job, memory)) } : memory;
}
