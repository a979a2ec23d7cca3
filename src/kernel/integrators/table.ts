import { IntegratorKind } from '../records/integrator';
import { CameraSample } from '../records/ray';
import { Sampler } from '../records/sampler';
import { view } from '../records/view';
import { AmbientOcclusion, traceAo } from './ao';
import { traceBidirectional } from './bdpt/bidirectional';
import { Bidirectional } from './bdpt/settings';
import { traceGuided } from './guided/guided';
import { traceLight } from './light';
import { Metropolis } from './metropolis/contract';
import { NormalColors, traceNormals } from './normals';
import { tracePath } from './path/path';
import { branchesFor, SplittingPathTracer } from './path/splitting/branches';
import { traceSplitPath } from './path/splitting/split';
import { PathTracer } from './path/state';
import { PhotonMapper, tracePhotonMapping } from './photon/maps';
import { ProgressiveMapper, traceProgressive } from './photon/progressive';
import { traceMerging } from './vcm/merging';
import { WhittedTracer } from './whitted/lighting';
import { traceWhitted } from './whitted/whitted';

/** The table of what integrators do with a ray from the camera. */
export function traceSample(sample: CameraSample, sampler: Sampler): void {
  const settings = view.integrator;
  switch (settings.kind) {
    case IntegratorKind.Guided:
      traceGuided(changetype<PathTracer>(settings), sample, sampler);
      break;
    case IntegratorKind.AmbientOcclusion:
      traceAo(changetype<AmbientOcclusion>(settings), sample, sampler);
      break;
    case IntegratorKind.Normals:
      traceNormals(changetype<NormalColors>(settings), sample, sampler);
      break;
    case IntegratorKind.Whitted:
      traceWhitted(changetype<WhittedTracer>(settings), sample, sampler);
      break;
    case IntegratorKind.Light:
      traceLight(changetype<PathTracer>(settings), sample, sampler);
      break;
    case IntegratorKind.Photon:
      tracePhotonMapping(changetype<PhotonMapper>(settings), sample, sampler);
      break;
    case IntegratorKind.Sppm:
      traceProgressive(changetype<ProgressiveMapper>(settings), sample, sampler);
      break;
    case IntegratorKind.Bidirectional:
      sample.radiance = traceBidirectional(changetype<Bidirectional>(settings), sample, sampler);
      break;
    case IntegratorKind.Merging:
      sample.radiance = traceMerging(sample, sampler);
      break;
    case IntegratorKind.Metropolis:
      tracePath(changetype<Metropolis>(settings).direct, sample, sampler);
      break;
    default: {
      const grid = changetype<SplittingPathTracer>(settings).splitting;
      const branches = grid ? branchesFor(grid, sample, sampler.index) : 1;
      if (branches > 1) traceSplitPath(changetype<PathTracer>(settings), sample, sampler, branches);
      else tracePath(changetype<PathTracer>(settings), sample, sampler);
    }
  }
}
