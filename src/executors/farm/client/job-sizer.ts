import { clamp } from '../../../domain/clamp.js';
import type { WorkUnit } from '../../../domain/work.js';

/** A job costs a few milliseconds in messages, so it should hold this much work where the batch allows. */
const MIN_SECONDS = 0.05;
/** With the largest tiles, their sums take about 16 MiB. */
const MAX_UNITS = 64;

const passesIn = (units: readonly WorkUnit[]): number => units.reduce((sum, { passCount }) => sum + passCount, 0);

/** Cuts batches into jobs, by what earlier batches took. That decides which worker runs a unit, but never its result. */
export class JobSizer {
  /** By task: one thread's seconds for one pass of one unit. */
  private readonly costs = new Map<number, number>();

  /** Large jobs first and small ones last (guided self-scheduling), so that the workers finish together. */
  jobsOf(units: readonly WorkUnit[], workerThreads: number): WorkUnit[][] {
    const threads = Math.max(1, workerThreads);
    const cost = this.costs.get(units[0]?.task);
    const unitsPerMinSeconds = cost ? Math.floor((MIN_SECONDS * units.length) / (cost * passesIn(units))) : 1;
    const min = Math.min(unitsPerMinSeconds, Math.ceil(units.length / (4 * threads)));
    // Until the cost is known they are smaller, so that a first pass that is cut short leaves a preview.
    const parts = (cost ? 4 : 16) * threads;
    const farmJobs: WorkUnit[][] = [];
    for (let start = 0; start < units.length; ) {
      const size = clamp(Math.ceil((units.length - start) / parts), min, MAX_UNITS);
      farmJobs.push(units.slice(start, start + size));
      start += size;
    }
    return farmJobs;
  }

  record(units: readonly WorkUnit[], threadSeconds: number): void {
    if (passesIn(units) > 0) this.costs.set(units[0].task, threadSeconds / passesIn(units));
  }
}
