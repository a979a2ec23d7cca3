// Path tracing (Kajiya 1986), with next-event estimation and multiple importance sampling.
import { borrow } from '../../memory/scratch';
import { BsdfSample, TransportMode } from '../../records/bsdf';
import { Interaction } from '../../records/interaction';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { world } from '../../records/world';
import { hasBrightPatches, scatterAmongPatches } from '../../transport/bright-patches';
import { addEmission } from '../../transport/camera-path';
import { hasSpecularLobe, sampleScattering } from '../../transport/scattering';
import { advance, step } from '../../transport/step';
import { sampleLightsAlongRay } from './equiangular';
import { addEmissionAfterChain } from './specular/emission';
import { PathState, PathTracer } from './state';

/** Adds the radiance that arrives along the sample's ray to the sample. */
export function followPath(settings: PathTracer, sample: CameraSample, sampler: Sampler): void {
  const path = borrow<TracedPath>();
  const vertex = borrow<Interaction>();
  path.begin(settings, sample, sampler);
  if (startPath(path, vertex)) finishPath(path, vertex, vertex);
}

/** Takes a path that has begun to its first vertex, and samples the lights there. False if it goes no further. */
export function startPath(path: TracedPath, vertex: Interaction): bool {
  if (!advance<TracedPath>(path, vertex)) return false;
  // `acceptBounce` would refuse any bounce from here, so none is sampled.
  if (path.mustBeSpecular() && !hasSpecularLobe(vertex)) return false;
  path.sampleLights(vertex);
  return true;
}

/** Follows the path on from `first`, whose lights have been sampled. `vertex` holds each later vertex in turn. */
export function finishPath(path: TracedPath, first: Interaction, vertex: Interaction): void {
  for (let from = first; step<TracedPath>(path, from, vertex); from = vertex) path.sampleLights(vertex);
}

@unmanaged
export class TracedPath extends PathState {
  scatter(vertex: Interaction, u: v128, bounce: BsdfSample): bool {
    const found = hasBrightPatches()
      ? scatterAmongPatches(this, vertex, u, bounce)
      : sampleScattering(vertex, TransportMode.Radiance, u, bounce);
    return found && this.acceptBounce(vertex, bounce);
  }

  arrive(vertex: Interaction): bool {
    return gatherAlongRay(this, vertex);
  }
}

/** Adds the light that a medium scatters along the path's ray, and that which is emitted where the ray ends. */
export function gatherAlongRay(path: PathState, end: Interaction): bool {
  if (path.segments > path.maxDepth) return false;
  if (path.medium) sampleLightsAlongRay(path, end);
  if (world.glassBoundsCount > 0 && path.bounces > 0) addEmissionAfterChain(path, end);
  else addEmission(path, end);
  return true;
}
