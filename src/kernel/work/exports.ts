import { useSubsurface } from '../bsdfs/diffusion';
import { renderTile } from '../film/tile';
import { mark, release } from '../memory/scratch';
import { exploreBlocks } from '../transport/guiding/explore';
import { fitCells } from '../transport/guiding/fit';
import { advanceChains, surveyFilm, weighSeeds } from '../transport/metropolis/tasks';
import { shootMergePhotons, surveySettings } from '../transport/paths/merge-photons';
import { surveyRadius } from '../transport/photons/progressive';
import { balancePhotons, shootPhotons } from '../transport/photons/tasks';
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
    case TaskKind.ExploreBlocks:
      exploreBlocks();
      break;
    case TaskKind.FitCells:
      fitCells();
      break;
    case TaskKind.ShootPhotons:
      shootPhotons();
      break;
    case TaskKind.BalancePhotons:
      balancePhotons();
      break;
    case TaskKind.SurveyRadius:
      surveyRadius(surveySettings());
      break;
    case TaskKind.ShootMergePhotons:
      shootMergePhotons();
      break;
    case TaskKind.SurveyFilm:
      surveyFilm();
      break;
    case TaskKind.WeighSeeds:
      weighSeeds();
      break;
    case TaskKind.AdvanceChains:
      advanceChains();
      break;
  }
  flushOutputs();
  release(start);
}
