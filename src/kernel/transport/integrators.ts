import { Spectrum } from '../math/vector';
import { Sampler } from '../samplers/contract';
import { view } from '../work/view';
import { AmbientOcclusion, ambientOcclusion } from './ambient-occlusion';
import { CameraSample, IntegratorKind } from './contract';
import { borrowGuide } from './guiding/guide';
import { Metropolis } from './metropolis/contract';
import { NormalColors, normalColor } from './normals';
import { traceLight } from './particles/light-tracing';
import { PathTracer, traceGuidedPath, tracePath, traceSplitPath } from './path';
import { traceBidirectional } from './paths/bidirectional';
import { traceMerging } from './paths/merging';
import { Bidirectional } from './paths/settings';
import { PhotonTracer } from './photons/contract';
import { gatherPhotons } from './photons/gathering-path';
import { traceRayTree } from './whitted';
import { WhittedTracer } from './whitted-lighting';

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
    default:
      return traceSplitPath(changetype<PathTracer>(settings), sample, sampler);
  }
}
