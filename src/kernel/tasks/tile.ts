import { maxInt } from '../math/scalar';
import { task } from '../records/task';
import { view } from '../records/view';
import { borrowSampler } from '../sampling/sampler';
import { samplePixel } from './pixel';

/** A pixel's byte in `task.splits` holds three logarithms to base 2, at these bits. */
export const enum SplitBit {
  /** Of its samples a pass. */
  Count = 0,
  /** Of those before the latest survey. */
  EarlierCount = 3,
  /** Of the samples that share a first vertex. */
  Branches = 6,
}

function branchesOf(split: u32): u32 {
  return 1 << (split >>> SplitBit.Branches);
}

/**
 * How many samples a pixel has after so many passes. It makes up for its earlier count while the passes double, so
 * that it has a power of two whenever they are one.
 */
function samplesAfter(passes: i32, split: u32): u32 {
  const count = 1 << ((split >>> SplitBit.Count) & 7);
  const earlierCount = 1 << ((split >>> SplitBit.EarlierCount) & 7);
  const behind = (count - earlierCount) * maxInt(0, 2 * task.surveyPass - passes);
  return (passes * count - behind) & -branchesOf(split);
}

export function renderTile(): void {
  const sampler = borrowSampler(view.sampler);
  const active = task.active;
  const splits = task.splits;
  const endPass = task.firstPass + task.passCount;
  for (let row = 0; row < task.height; row++) {
    for (let column = 0; column < task.width; column++) {
      const pixel = row * task.width + column;
      if (active && !active.get(pixel)) continue;
      const split: u32 = splits ? splits.get(pixel) : 0;
      const first = samplesAfter(task.firstPass, split);
      const end = samplesAfter(endPass, split);
      if (!samplePixel(task.x + column, task.y + row, first, end, branchesOf(split), sampler)) return;
    }
  }
}
