// A render that stops by its noise keeps a few of its earlier pictures. They divide each pixel's samples into blocks,
// whose means differ by the error that the sampler really leaves, splats and Markov chains included.
import type { Job, RenderState, Snapshot } from '../../domain/work.js';
import { scheduleOf } from '../../integrators/table.js';
import { reconstruct } from '../reconstruct.js';

/** Where a pixel of a snapshot has each thing. It has alpha only if that holds a catcher's shadow. */
export const SLOT = { count: 0, variance: 1, color: 2, alpha: 5 } as const;

export const snapshotStride = ({ film, catchesShadows }: Job): number =>
  SLOT.alpha + (film.transparent && catchesShadows ? 1 : 0);

/** The passes so far make two to four blocks of this length. It is a power of two, so each is a net of Sobol points. */
export const blockLength = (passes: number): number => 2 ** Math.max(0, 30 - Math.clz32(passes));

const latestBoundary = (passes: number): number => passes - (passes % blockLength(passes));

/** No batch may run past a block's end. */
export const passesUntilSnapshot = (passes: number): number => latestBoundary(passes) + blockLength(passes) - passes;

/** Also gives the variance of each channel, of which a snapshot keeps only the sum. */
export function snapshotOf(job: Job, state: RenderState): { snapshot: Snapshot; variance: Float32Array } {
  const { color, alpha, samples = color, variance = color } = reconstruct(job, state, ['samples', 'variance']);
  const stride = snapshotStride(job);
  const values = new Float32Array(stride * samples.length);
  for (let pixel = 0, first = 0; pixel < samples.length; pixel++, first += stride) {
    values[first + SLOT.count] = samples[pixel];
    for (let channel = 0; channel < 3; channel++) {
      values[first + SLOT.color + channel] = color[3 * pixel + channel];
      if (samples[pixel] > 1) values[first + SLOT.variance] += variance[3 * pixel + channel];
    }
    if (alpha && stride > SLOT.alpha) values[first + SLOT.alpha] = alpha[pixel];
  }
  return { snapshot: { passes: state.passes, values }, variance };
}

const nearestTo = (target: number, snapshots: readonly Snapshot[], measure: (of: Snapshot) => number): Snapshot =>
  snapshots.reduce((best, each) => (Math.abs(measure(each) - target) < Math.abs(measure(best) - target) ? each : best));

/** A pixel that adaptive sampling has stopped keeps the values from half way through its own samples. */
function withStoppedPixels(job: Job, first: Snapshot, all: readonly Snapshot[], now: Snapshot): Snapshot {
  const stride = snapshotStride(job);
  const values = first.values.slice();
  for (let at = 0; at < values.length; at += stride) {
    if (values[at + SLOT.count] < now.values[at + SLOT.count]) continue;
    const halfWay = nearestTo(now.values[at + SLOT.count] / 2, all, (each) => each.values[at + SLOT.count]);
    values.set(halfWay.values.subarray(at, at + stride), at);
  }
  return { ...first, values };
}

/** The snapshots nearest to the ends of the blocks before `now`. A resumed render may have none at those very passes. */
export function atBlockEnds(job: Job, snapshots: readonly Snapshot[], now: Snapshot): Snapshot[] {
  const length = blockLength(now.passes);
  const ends = [length, 2 * length, 3 * length].filter((end) => end < now.passes);
  const chosen = nearestEach(ends, snapshots, now.passes);
  return job.film.adaptive
    ? chosen.map((each, at) => (at ? each : withStoppedPixels(job, each, snapshots, now)))
    : chosen;
}

/** Those an eighth, a quarter and half of the way through the first block. They show how a bias shrinks. */
export function inFirstBlock(snapshots: readonly Snapshot[], passes: number): Snapshot[] {
  const length = blockLength(passes);
  return nearestEach([length / 8, length / 4, length / 2], snapshots, length);
}

function nearestEach(targets: readonly number[], snapshots: readonly Snapshot[], before: number): Snapshot[] {
  const earlier = snapshots.filter(({ passes }) => passes < before);
  if (earlier.length === 0) return [];
  return [...new Set(targets.map((target) => nearestTo(target, earlier, ({ passes }) => passes)))];
}

/** Takes a snapshot if a block has ended since the last, and drops those that are no longer needed. */
export function withSnapshot(job: Job, state: RenderState): RenderState {
  const { passes, snapshots = [] } = state;
  if ((snapshots.at(-1)?.passes ?? 0) >= latestBoundary(passes)) return state;
  const now = snapshotOf(job, state).snapshot;
  const ends = atBlockEnds(job, snapshots, now);
  const early = scheduleOf(job).biasDecay?.(job) ? inFirstBlock(snapshots, passes) : [];
  return { ...state, snapshots: [...early.filter((each) => each.passes < ends[0].passes), ...ends, now] };
}
