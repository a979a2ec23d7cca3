import type { Job, RenderState } from '../domain/work.js';
import { estimateNoise } from '../stages/noise/estimate.js';
import { withSnapshot } from '../stages/noise/snapshots.js';

/** The plot's axes are logarithmic, so points are taken only as often as the samples grow by this factor. */
const GROWTH = 1.25;

/** The estimated relative error of one picture, as its samples grow. */
export class Convergence {
  readonly points: [spp: number, error: number][] = [];
  /** Taken where rounds end, for a render that keeps none itself. */
  private snapshots: RenderState['snapshots'];

  constructor(readonly job: Job) {}

  add(given: RenderState): void {
    const { job, points } = this;
    const state = given.snapshots ? given : { ...given, snapshots: this.snapshots };
    if (state.passes < GROWTH * (points.at(-1)?.[0] ?? 0)) return;
    const noise = estimateNoise(job, state);
    if (noise !== undefined) points.push([state.passes, noise]);
    if (!given.snapshots) this.snapshots = withSnapshot(job, state).snapshots;
  }
}
