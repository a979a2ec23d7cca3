import { task } from '../records/task';
import { view } from '../records/view';
import { borrowSampler } from '../sampling/sampler';
import { samplePixel } from './pixel';

export function renderTile(): void {
  const sampler = borrowSampler(view.sampler);
  const active = task.active;
  const endPass = task.firstPass + task.passCount;
  for (let row = 0; row < task.height; row++) {
    for (let column = 0; column < task.width; column++) {
      if (active && !active.get(row * task.width + column)) continue;
      if (!samplePixel(task.x + column, task.y + row, task.firstPass, endPass, sampler)) return;
    }
  }
}
