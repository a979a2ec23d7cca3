import { runModelTask } from '../integrators/switch.generated';
import { mark, release } from '../memory/scratch';
import { Task, TaskKind, useTask } from '../records/task';
import { useView } from '../records/view';
import { resetCounters } from '../work/counters';
import { flushOutputs, openOutputs } from '../work/output';
import { renderTile } from './tile';

/** Returns the address of the task's counters. */
export function runTask(address: usize): usize {
  const task = changetype<Task>(address);
  const start = mark();
  useTask(task);
  useView(task.view);
  task.counters = resetCounters();
  openOutputs();
  if (task.kind === TaskKind.Tile) renderTile();
  else runModelTask(task.view.integrator);
  flushOutputs();
  release(start);
  return changetype<usize>(task.counters);
}
