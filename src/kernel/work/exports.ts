import { useSubsurface } from '../bsdfs/diffusion';
import { renderTile } from '../film/tile';
import { mark, release } from '../memory/scratch';
import { resetCounters } from './counters';
import { flushOutputs, openOutputs } from './output';
import { Task, TaskKind, useTask } from './task';
import { useView } from './view';

export function runTask(address: usize): void {
  const task = changetype<Task>(address);
  const start = mark();
  useTask(task);
  useView(task.view);
  useSubsurface(task.view.integrator.subsurface);
  task.counters = resetCounters();
  openOutputs();
  switch (task.kind) {
    case TaskKind.Tile:
      renderTile();
      break;
  }
  flushOutputs();
  release(start);
}
