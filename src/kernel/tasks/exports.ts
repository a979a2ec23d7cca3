import { runModelTask } from '../integrators/switch.generated';
import { mark, release } from '../memory/scratch';
import { Task, TaskKind, useTask } from '../records/task';
import { useTime } from '../records/time';
import { useView } from '../records/view';
import { resetCounters } from '../work/counters';
import { flushOutputs, openOutputs } from '../work/output';
import { findSurfaces } from './surfaces/find';
import { surveyBlocks } from './survey';
import { renderTile } from './tile';

/** Returns the address of the task's counters. */
export function runTask(address: usize): usize {
  const task = changetype<Task>(address);
  const start = mark();
  useTask(task);
  useView(task.view);
  useTime(0);
  task.counters = resetCounters();
  openOutputs();
  if (task.kind === TaskKind.Tile) renderTile();
  else if (task.kind === TaskKind.Surfaces) findSurfaces();
  else if (task.kind === TaskKind.Survey || task.kind === TaskKind.SplitSurvey) surveyBlocks();
  else runModelTask(task.view.integrator);
  flushOutputs();
  // Neither the next task nor a packer's query may see this one's time.
  useTime(0);
  release(start);
  return changetype<usize>(task.counters);
}
