import type { Frame } from '../domain/frame.js';
import type { Job, RenderState } from '../domain/work.js';
import { scheduleOf } from '../integrators/table.js';
import { compareFrames } from '../stages/compare.js';
import { estimateNoise } from '../stages/noise.js';
import { reconstruct } from '../stages/reconstruct.js';

/** The plot's axes are logarithmic, so points are taken only as often as the samples grow by this factor. */
const GROWTH = 1.25;

/** The estimated relative error of one picture, as its samples grow. */
export class Convergence {
  readonly points: [spp: number, error: number][] = [];
  private last?: { readonly passes: number; readonly frame?: Frame };

  constructor(readonly job: Job) {}

  add(state: RenderState): void {
    const { job, last } = this;
    const { passes } = state;
    if (passes < GROWTH * (last?.passes ?? 0)) return;
    const frame = scheduleOf(job).estimatesNoise ? undefined : reconstruct(job, state, []);
    this.last = { passes, frame };
    if (!frame && passes > 1) this.points.push([passes, estimateNoise(job, state)]);
    if (!frame || !last?.frame) return;
    // The means of the first m and of all n samples differ by (n − m) / m times the variance of the latter.
    const { relMse } = compareFrames(last.frame, frame);
    this.points.push([passes, Math.sqrt((relMse * last.passes) / (passes - last.passes))]);
  }
}
