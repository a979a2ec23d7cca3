import type { Stats } from '../pipeline/round.js';
import type { Session } from '../pipeline/session.js';
import { writeStats } from '../pipeline/sinks/stats.js';

const SUMMED = ['rounds', 'loadSeconds', 'renderSeconds', 'rays', 'droppedSamples'] as const;

/** The statistics of a whole animation: sums over the frames that this run rendered, and the least `spp` of any. */
export class Totals {
  private readonly sums: Record<(typeof SUMMED)[number], number>;
  private spp?: number;
  private frames = 0;
  private framesKept = 0;

  constructor(loadSeconds: number) {
    this.sums = { rounds: 0, loadSeconds, renderSeconds: 0, rays: 0, droppedSamples: 0 };
  }

  add(stats: Stats | undefined): void {
    if (!stats) {
      this.framesKept++;
      return;
    }
    this.frames++;
    this.spp = Math.min(this.spp ?? Infinity, stats.spp);
    for (const name of SUMMED) this.sums[name] += stats[name];
  }

  write(file: string, { warnings, warn }: Session): Promise<void> {
    const { frames, framesKept, spp = 0, sums } = this;
    const totals = { frames, framesKept, spp, ...sums, warnings: [...warnings] };
    return writeStats(file, totals, framesKept > 0 || spp > 0 ? 'final' : 'partial', warn);
  }
}
