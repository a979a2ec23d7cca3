import { Spectrum } from '../math/vector';
import { IntegratorKind } from '../records/integrator';
import { CameraSample } from '../records/ray';
import { Sampler } from '../records/sampler';
import { view } from '../records/view';
import { AmbientOcclusion, ambientOcclusion } from './ao';
import { traceBidirectional } from './bdpt/bidirectional';
import { Bidirectional } from './bdpt/settings';
import { borrowGuide } from './guided/guide';
import { Metropolis } from './metropolis/contract';
import { NormalColors, normalColor } from './normals';
import { traceLight } from './particles/light-tracing';
import { PathTracer, traceGuidedPath, tracePath, traceSplitPath } from './path/path';
import { branchesFor, SplittingPathTracer } from './path/splitting/branches';
import { PhotonTracer } from './photon/contract';
import { gatherPhotons } from './photon/gathering-path';
import { traceMerging } from './vcm/merging';
import { WhittedTracer } from './whitted/lighting';
import { traceRayTree } from './whitted/whitted';

/** The table of what integrators do with a ray from the camera. They leave `sample` as it is. */
export function radianceAlong(sample: CameraSample, sampler: Sampler): Spectrum {
  const settings = view.integrator;
  switch (settings.kind) {
    case IntegratorKind.Guided:
      return traceGuidedPath(changetype<PathTracer>(settings), sample, sampler, borrowGuide(null));
    case IntegratorKind.AmbientOcclusion:
      return ambientOcclusion(changetype<AmbientOcclusion>(settings), sample, sampler);
    case IntegratorKind.Normals:
      return normalColor(changetype<NormalColors>(settings), sample, sampler);
    case IntegratorKind.Whitted:
      return traceRayTree(changetype<WhittedTracer>(settings), sample, sampler);
    case IntegratorKind.Light:
      return traceLight(changetype<PathTracer>(settings), sample, sampler);
    case IntegratorKind.Photon:
    case IntegratorKind.Sppm:
      return gatherPhotons(changetype<PhotonTracer>(settings), sample, sampler);
    case IntegratorKind.Bidirectional:
      return traceBidirectional(changetype<Bidirectional>(settings), sample, sampler);
    case IntegratorKind.Merging:
      return traceMerging(sample, sampler);
    case IntegratorKind.Metropolis:
      return tracePath(changetype<Metropolis>(settings).direct, sample, sampler);
    default: {
      const grid = changetype<SplittingPathTracer>(settings).splitting;
      const branches = grid ? branchesFor(grid, sample, sampler.index) : 1;
      return traceSplitPath(changetype<PathTracer>(settings), sample, sampler, branches);
    }
  }
}
