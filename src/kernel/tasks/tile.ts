import { choosePixels } from '../film/adaptive';
import { minInt } from '../math/scalar';
import { Slice } from '../memory/arrays';
import { borrowSlice } from '../memory/scratch';
import { Sampler } from '../records/sampler';
import { task } from '../records/task';
import { view } from '../records/view';
import { borrowSampler } from '../sampling/sampler';
import { samplePixel } from './pixel';

/** Returns whether to go on: some pixel was busy, and none had to stop. */
function samplePixels(busy: Slice<bool>, firstPass: i32, endPass: i32, sampler: Sampler): bool {
  let tookAny = false;
  for (let row = 0; row < task.height; row++) {
    for (let column = 0; column < task.width; column++) {
      if (!busy.get(row * task.width + column)) continue;
      if (!samplePixel(task.x + column, task.y + row, firstPass, endPass, sampler)) return false;
      tookAny = true;
    }
  }
  return tookAny;
}

export function renderTile(): void {
  const sampler = borrowSampler(view.sampler);
  const busy = borrowSlice<bool>(task.width * task.height);
  const endPass = task.firstPass + task.passCount;
  for (let pass = task.firstPass; pass < endPass; ) {
    const until = minInt(endPass, choosePixels(pass, busy));
    if (!samplePixels(busy, pass, until, sampler)) return;
    pass = until;
  }
}
