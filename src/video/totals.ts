import { saveStats } from '../pipeline/operators/write-stats.js';
import type { Stats } from '../pipeline/stats.js';
import type { Warnings } from '../pipeline/warnings.js';

const SUMMED = ['rounds', 'loadSeconds', 'renderSeconds', 'rays', 'droppedSamples'] as const;

/** The statistics of a whole animation: sums over the frames that this run rendered, the lowest `spp` of any, and the first one's integrator. */
export class Totals {
  private readonly sums: Record<(typeof SUMMED)[number], number>;
  private spp?: number;
  private integrator?: string;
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
    this.integrator ??= stats.integrator;
    this.spp = Math.min(this.spp ?? Infinity, stats.spp);
    for (const name of SUMMED) this.sums[name] += stats[name];
  }

  write(file: string, { lines, warn }: Warnings): Promise<void> {
    const { frames, framesKept, spp = 0, sums, integrator } = this;
    const totals = { frames, framesKept, spp, ...sums, integrator, warnings: [...lines] };
    return saveStats(file, totals, framesKept > 0 || spp > 0 ? 'final' : 'partial', warn);
  }
}
