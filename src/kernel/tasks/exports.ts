import { useSubsurface } from '../bsdfs/diffusion';
import { exploreBlocks } from '../integrators/guided/explore';
import { fitCells } from '../integrators/guided/fit';
import { advanceChains, surveyFilm, weighSeeds } from '../integrators/metropolis/tasks';
import { surveyRadius } from '../integrators/photon/progressive';
import { shootPhotons } from '../integrators/photon/shoot';
import { balancePhotons } from '../integrators/photon/tasks';
import { shootMergePhotons, surveySettings } from '../integrators/vcm/merge-photons';
import { mark, release } from '../memory/scratch';
import { Task, TaskKind, useTask } from '../records/task';
import { useView } from '../records/view';
import { resetCounters } from '../work/counters';
import { flushOutputs, openOutputs } from '../work/output';
import { renderTile } from './tile';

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
